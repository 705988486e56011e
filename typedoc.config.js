export default {
  name: "ctrkit",
  entryPoints: ["src/*.ts", "packages/*/src/index.ts", "packages/{sd,script-host}/src/node/index.ts"],
  exclude: ["packages/{cli,core,title}/src/index.ts"],
  out: "site/api",
  readme: "none",
  skipErrorChecking: true,
  disableSources: true,
  validation: false,
  plugin: [nameAsImported],
};

/** Calls each module what a program imports it as. */
function nameAsImported(app) {
  app.converter.on("resolveBegin", ({ project }) => {
    for (const module of project.children)
      module.name = module.name.replace(/^packages\/([^/]+)\/src(\/node)?.*/, "ctrkit/$1$2");
  });
}
