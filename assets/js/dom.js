// Finding, making and placing the page's elements.

export const element = (id) => document.getElementById(id);

export function make(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

export function placeTip(tip, { clientX, clientY }) {
  // On a narrow screen there may be room on neither side, and the tooltip then lies against the edge.
  const leftward = clientX > innerWidth - 320;
  tip.style.left = `${leftward ? Math.max(clientX, Math.min(320, innerWidth)) : clientX}px`;
  tip.style.top = `${clientY}px`;
  tip.classList.toggle("leftward", leftward);
  tip.classList.toggle("upward", clientY > innerHeight - 200);
}
