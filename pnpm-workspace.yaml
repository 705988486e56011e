packages:
  - packages/*
  - apps/*
verifyDepsBeforeRun: install
allowBuilds:
  esbuild: false
