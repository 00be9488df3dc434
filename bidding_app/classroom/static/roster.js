// The students of a room by their next group, and the dialog in which the teacher manages one.

import { button, field, sentence } from "./controls.js";
import { el } from "./dom.js";

export function roster(view, command) {
  const groups = new Map();
  for (const student of view.students) {
    groups.set(student.group, [...(groups.get(student.group) ?? []), student]);
  }
  const cards = [...groups]
    .sort(([one], [other]) => one - other)
    .map(([number, members]) => {
      const names = members.map((student) => studentButton(student, command));
      return el(".seating", el("h3", `Group ${number}`), names);
    });

  const help =
    cards.length > 0
      ? "These are the groups for the next game. Press a name to rename, move or remove that student."
      : "Open the projector, which shows the code to join with.";
  return el(
    "section.card",
    el(
      ".title",
      el("h2", `Students (${view.students.length})`),
      cards.length > 0 && button("Shuffle the groups", () => command("regroup")),
    ),
    el("p.aside", help),
    el(".groups", cards),
  );
}

function studentButton(student, command) {
  let remark = !student.online && "offline";
  if (student.freed) remark = "name is free";
  const properties = { key: student.id, type: "button", onclick: () => manage(student, command) };
  return el("button.student", properties, student.nickname, remark && el("span.tag", remark));
}

/** The dialog stands outside the part of the page that updates, and shows its own refusals. */
function manage(student, command) {
  const refusal = el("p.refusal", { role: "alert" });

  function sender(route, body = () => ({})) {
    return async (event) => {
      event.preventDefault();
      try {
        await command(`students/${student.id}/${route}`, body());
        dialog.close();
      } catch (error) {
        refusal.textContent = sentence(error.message);
      }
    };
  }

  const nickname = el("input", { id: "nickname", value: student.nickname, required: true, maxLength: 24 });
  const group = el("input", { id: "group", type: "number", min: 1, value: student.group, required: true });
  const rename = sender("rename", () => ({ nickname: nickname.value }));
  const move = sender("group", () => ({ group: group.valueAsNumber }));
  const dialog = el(
    "dialog",
    { "aria-label": student.nickname, onclose: () => dialog.remove() },
    el("h2", student.nickname),
    el("form.row", { onsubmit: rename }, field("Nickname", nickname), el("button", "Rename")),
    el("form.row", { onsubmit: move }, field("Group in the next game", group), el("button", "Move")),
    el(
      "p.way",
      el("button", { onclick: sender("free") }, "Free the nickname"),
      el("small", "For a new phone: whoever next joins with this nickname gets the seat."),
    ),
    el(
      "p.way",
      el("button.danger", { onclick: sender("remove") }, "Remove from the room"),
      el("small", "A strategy plays the seat to the end of the game."),
    ),
    refusal,
    el("button", { onclick: () => dialog.close() }, "Close"),
  );
  document.body.append(dialog);
  dialog.showModal();
}
