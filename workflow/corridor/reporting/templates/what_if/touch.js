// On a touch screen, a slider moves with a tap or a sideways drag. The browser keeps a scroll for itself.
const LEAST_DRAG_PX = 10;

function followTouch(track) {
  const slider = track.querySelector("input");
  let start = null;
  let isDragging = false;
  const moveTo = ({ clientX }) => {
    const { left, width } = slider.getBoundingClientRect();
    slider.value = Number(slider.min) + (slider.max - slider.min) * (clientX - left) / width;
    slider.dispatchEvent(new Event("input"));
  };
  const moved = (event) => [event.clientX - start.clientX, event.clientY - start.clientY].map(Math.abs);
  track.onpointerdown = (event) => { [start, isDragging] = [event.target === track ? event : null, false]; };
  track.onpointercancel = track.onpointerleave = () => { start = null; };
  track.onpointermove = (event) => {
    if (!start) return;
    const [across, down] = moved(event);
    isDragging ||= across > Math.max(LEAST_DRAG_PX, 2 * down);
    if (isDragging) moveTo(event);
  };
  // A touch that only stops a scroll gives no click.
  track.onclick = (event) => { if (event.target === track && !isDragging) moveTo(event); };
  track.onpointerup = () => { start = null; };
}
