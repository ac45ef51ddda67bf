# The packages of pyproject.toml, at the versions of requirements.txt. A test keeps them in step.
name: corridor
channels: [conda-forge, nodefaults]
dependencies:
  - python=3.11
  - pip
  - pip:
      - arviz-stats==0.8.0
      - corner==2.3.0
      - emcee==3.1.6
      - filelock==4.6.2
      - h5netcdf==1.9.0
      - h5py==3.16.0
      - hypothesis==6.177.1
      - jinja2==3.1.6
      - lmfit==1.3.4
      - matplotlib==3.11.2
      - mypy==2.5.0
      - numba==0.68.1
      - numpy==2.4.6
      - pandas==3.1.2
      - platformdirs==4.16.0
      - pycountry==26.2.16
      - pydantic==2.14.4
      - pytest==9.2.0
      - python-calamine==0.11.0
      - pyyaml==6.0.5
      - ruff==0.17.8
      - scipy==1.17.1
      - snakemake==9.27.2
      - sympy==1.14.0
      - typer==0.29.5
      - types-pyyaml==6.0.12.20261217
      - xarray==2026.9.0
      - xlsxwriter==3.3.6
      - --editable .
