// Bundles the extension and its pages into dist/, with the licences of the packages that go in.

import { copyFileSync, readFileSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { build } from "esbuild";

const common = { bundle: true, minify: true, outdir: "dist", logLevel: "warning" };
rmSync("dist", { recursive: true, force: true });
for (const page of ["diagrams", "records"]) {
  await build({ ...common, entryPoints: { [page]: `webview/${page}/main.ts` } });
  copyFileSync(`webview/${page}/body.html`, `dist/${page}.html`);
}
const { metafile } = await build({
  ...common,
  entryPoints: ["src/extension.ts"],
  platform: "node",
  target: "node20",
  external: ["vscode"],
  metafile: true,
});

const packageFolder = /^.*node_modules\/(@[^/]+\/)?[^/]+/;
const folders = new Set(Object.keys(metafile.inputs).flatMap((file) => packageFolder.exec(file)?.[0] ?? []));
const notices = [...folders].sort().map((folder) => {
  const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, "utf8"));
  const licence = readdirSync(folder).find((file) => /^licen[cs]e/i.test(file));
  if (!licence) throw new Error(`${name} has no licence file`);
  return `==== ${name} ${version} ====\n\n${readFileSync(`${folder}/${licence}`, "utf8")}`;
});
writeFileSync("dist/licenses.txt", notices.join("\n"));
