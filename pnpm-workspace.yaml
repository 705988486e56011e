packages:
  - packages/*
  - apps/*
  - examples
verifyDepsBeforeRun: install
allowBuilds:
  esbuild: false
