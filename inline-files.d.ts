/** A file as a data URL in base64. Vite and Vitest know this suffix, and tsup.shared.ts teaches it to tsup. */
declare module "*?url&inline" {
  const url: string;
  export default url;
}

/** A worker file with all that it imports, as the text of an expression that gives its exports. */
declare module "*?program" {
  const text: string;
  export default text;
}
