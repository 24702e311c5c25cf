// What stands before the script of every viewer.
"use strict";

const byId = (id) => document.getElementById(id);
const figure = (number) => number.toLocaleString("en");
const clamp = (number, least, most) => Math.max(least, Math.min(number, most));

function element(name, classes, ...children) {
  const made = document.createElement(name);
  made.className = classes;
  made.append(...children);
  return made;
}

const data = JSON.parse(byId("data").textContent);

