"use strict";
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const isOn = (element) => !element.closest(".off, [hidden]");
const listIn = (element, name) => JSON.parse(element.dataset[name] ?? "null") ?? [];

// The labels of the methods that the reader has hidden.
let hiddenMethods = new Set();
