// Put in front of each widget's script that builds its own elements. Text is only ever set as text.

function element(tag, className, text) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  if (text) node.textContent = text;
  return node;
}

function pageAddress(name, fragment = "") {
  return `${encodeURIComponent(name)}.ipynb${fragment && `#${fragment}`}`;
}
