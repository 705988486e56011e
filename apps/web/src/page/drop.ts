/** Makes the whole window a place to drop files. Folders are named apart, since they cannot be read as files. */
export function onDrop(take: (files: File[], folders: string[]) => void): void {
  // Moving from one element to the next enters the new one before it leaves the old.
  let depth = 0;
  const track = (type: "dragenter" | "dragover" | "dragleave" | "drop", step: (data: DataTransfer) => void): void => {
    addEventListener(type, (event) => {
      if (!event.dataTransfer?.types.includes("Files")) return;
      event.preventDefault();
      step(event.dataTransfer);
      document.body.classList.toggle("dragging", depth > 0);
    });
  };
  track("dragenter", () => depth++);
  track("dragleave", () => (depth = Math.max(0, depth - 1)));
  track("dragover", (data) => (data.dropEffect = "copy"));
  track("drop", ({ items, files }) => {
    depth = 0;
    const folders = [...items].flatMap((item) => {
      const entry = item.webkitGetAsEntry();
      return entry?.isDirectory ? entry.name : [];
    });
    take(
      [...files].filter(({ name }) => !folders.includes(name)),
      folders,
    );
  });
}
