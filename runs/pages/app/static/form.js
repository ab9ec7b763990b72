// The choices of the next game. The server describes the fields; their values travel as text.

import { byId, element } from "./dom.js";

export class Form {
  constructor(description, choices, onChange) {
    this.description = description;
    byId("choices").addEventListener("input", () => {
      this.countOptions();
      onChange(this.choices);
    });
    this.show(choices);
  }

  get choices() {
    const inputs = [...byId("choices").elements].filter((input) => input.name);
    const textOf = (input) => (input.type === "checkbox" ? String(input.checked) : input.value);
    return Object.fromEntries(inputs.map((input) => [input.name, textOf(input)]));
  }

  show(choices) {
    byId("menus").replaceChildren(...this.description.menus.map((menu) => this.menu(menu, choices)));
    const groups = this.description.groups.map((group) => {
      const summary = element("summary", {}, group.title, element("span", { class: "count" }));
      return element("details", {}, summary, group.fields.map((field) => drawField(field, choices[field.name])));
    });
    byId("groups").replaceChildren(...groups);
    this.countOptions();
  }

  menu(menu, choices) {
    const below = element("div");
    const options = menu.options.map(({ value }) => element("option", { value }, value));
    const select = element("select", { name: menu.name }, options);
    const explain = (values) => {
      const { help, fields } = menu.options[select.selectedIndex];
      const parameters = fields.map((field) => drawField(field, values[field.name]));
      below.replaceChildren(element("p", { class: "note" }, help), element("div", { class: "parameters" }, parameters));
    };
    select.value = choices[menu.name];
    explain(choices);
    select.addEventListener("input", () => {
      if (menu.name === "case") this.resetOptionsOfOneCase(select.value);
      explain(menu.name === "recovery" ? this.choices : {}); // ε means the same to every mechanism
    });
    return element("div", { class: "menu" }, element("label", {}, element("span", {}, menu.label), select), below);
  }

  resetOptionsOfOneCase(name) {
    const { opening, groups, suggested } = this.description;
    const values = name === opening.case ? opening : (suggested[name] ?? {});
    for (const field of groups.flatMap((group) => group.fields).filter((field) => field.ofOneCase)) {
      fill(byId("choices").elements[field.name], field, values[field.name]);
    }
  }

  /** A closed group says how many of its options are in use. */
  countOptions() {
    const choices = this.choices;
    const isSet = (field) => !["", "false", field.default].includes(choices[field.name].trim());
    this.description.groups.forEach((group, at) => {
      const used = group.fields.filter(isSet).length;
      byId("groups").children[at].querySelector(".count").textContent = used ? `${used} set` : "";
    });
  }
}

function drawField(field, value) {
  const { name, kind } = field;
  const input =
    kind === "choice"
      ? element("select", { name }, field.choices.map((choice) => element("option", {}, choice)))
      : kind === "lines"
        ? element("textarea", { name, rows: 2, spellcheck: "false" })
        : element("input", { name, type: kind === "switch" ? "checkbox" : "text", autocomplete: "off" });
  input.placeholder = field.default;
  fill(input, field, value);
  const label = element("label", { class: kind, title: field.flag }, element("span", {}, field.label), input);
  return element("div", { class: "field" }, label, field.help && element("p", { class: "note" }, field.help));
}

function fill(input, field, value) {
  if (field.kind === "switch") input.checked = (value || field.default) === "true";
  else input.value = value || field.default;
}
