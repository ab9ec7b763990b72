// Elements and requests. Text only ever enters the page as text nodes, so no name can become markup.

export const byId = (id) => document.getElementById(id);

function filled(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(name, value);
    else if (value !== undefined && value !== false) node.setAttribute(name, value);
  }
  node.append(...children.flat().filter((child) => child || child === 0));
  return node;
}

export const element = (tag, attributes = {}, ...children) => filled(document.createElement(tag), attributes, children);

export const shape = (tag, attributes = {}, ...children) =>
  filled(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);

/** Show a message, or hide its place if there is none. */
export function tell(node, message) {
  if (node.textContent !== message) node.textContent = message;
  node.hidden = !message;
}

/** Draw a node for each item, and keep those whose item is as it was, with their focus and tooltips. */
export function redraw(parent, items, draw) {
  const nodes = [...parent.children];
  items.forEach((item, at) => {
    const key = JSON.stringify(item);
    if (nodes[at]?.drawnFrom === key) return;
    const node = Object.assign(draw(item), { drawnFrom: key });
    if (nodes[at]) nodes[at].replaceWith(node);
    else parent.append(node);
  });
  nodes.slice(items.length).forEach((node) => node.remove());
}

export class Stopped extends Error {}

/** Return the server's response. A refusal is thrown with its message, and silence as `Stopped`. */
export async function request(path, sent) {
  let response;
  try {
    response = await fetch(path, sent && { method: "POST", body: JSON.stringify(sent) });
  } catch {
    throw new Stopped("The app has stopped.");
  }
  if (!response.ok) throw new Error((await response.json()).error);
  return response;
}

export const ask = async (path, sent) => (await request(path, sent)).json();
