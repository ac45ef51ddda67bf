#!/usr/bin/env bash
# Runs the small config through the SLURM profile, on a throwaway one-node cluster, after a kill.
# As root, with corridor's environment active:  apt-get install slurm-wlm munge iproute2
# It runs in a network namespace of its own that has loopback alone, so nothing can reach it.
set -euo pipefail
if [ "${1:-}" != inside ]; then
  exec unshare --net --uts --pid --kill-child --mount-proc "$0" inside
fi
ip link set lo up
# The resolver offers no IPv4 at all while 127.0.0.1 is the only address.
ip address add 127.0.0.2/8 dev lo
hostname localhost

work=$(mktemp -d)
chmod 755 "$work"
mkdir "$work/state" "$work/spool"
head -c 128 /dev/urandom >"$work/munge.key"
chmod 600 "$work/munge.key"
munged --force --key-file "$work/munge.key" --socket "$work/munge.socket" \
  --pid-file "$work/munge.pid" --log-file "$work/munge.log" --seed-file "$work/munge.seed"

# Mounted for this namespace alone. SLURM_CONF would not do: the executor drops it from jobs.
mkdir "$work/etc"
mount --bind "$work/etc" /etc/slurm
cat >/etc/slurm/slurm.conf <<CONF
ClusterName=trial
SlurmctldHost=localhost(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$work/munge.socket
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core_Memory
SlurmdParameters=config_overrides
StateSaveLocation=$work/state
SlurmdSpoolDir=$work/spool
SlurmctldPidFile=$work/slurmctld.pid
SlurmdPidFile=$work/slurmd.pid
SlurmctldLogFile=$work/slurmctld.log
SlurmdLogFile=$work/slurmd.log
MinJobAge=3600
NodeName=localhost NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=8000
PartitionName=main Nodes=ALL Default=YES MaxTime=INFINITE State=UP
CONF
slurmctld
slurmd
for _ in $(seq 30); do
  [ "$(sinfo --noheader --format=%T)" = idle ] && break
  sleep 1
done
sinfo

corridor init "$work/project"
cd "$work/project"
# This cluster keeps no accounts, so jobs are followed with squeue.
cat >>workflow/profiles/slurm/config.yaml <<PROFILE
slurm-status-command: squeue
slurm-no-account: true
slurm-init-seconds-before-status-checks: 3
PROFILE
run=(corridor run --profile workflow/profiles/slurm --configfile config/test.yaml)

# A run is killed while its jobs wait in the queue, and the next one must cancel them.
scontrol update PartitionName=main State=DOWN
"${run[@]}" &
for _ in $(seq 60); do
  [ -n "$(squeue --noheader)" ] && break
  sleep 1
done
sleep 3
pkill -KILL --parent $!
kill -KILL $! || true
left=$(squeue --noheader --format=%i | paste -sd,)
echo "Left in the queue: ${left:?none}"
"${run[@]}" &
sleep 10
[ "$(squeue --noheader --states=all --jobs="$left" --format=%T | sort -u)" = CANCELLED ]
scontrol update PartitionName=main State=UP
wait $!
echo "Published $(readlink results/latest) in $work/project"
