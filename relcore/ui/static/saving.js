// Put in front of each widget's script that hands the user a file.

function saveFile(name, content) {
  const href = URL.createObjectURL(new Blob([content], { type: content.type }));
  Object.assign(document.createElement("a"), { href, download: name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

// A title in any script, without what a file's name cannot hold.
function fileStem(title) {
  return title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "_");
}
