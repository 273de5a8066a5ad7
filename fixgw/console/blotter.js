// Gives the OMS's blotter to a certification of its own flow: a file, chosen or dropped.

import { ApiError, request } from "./api.js";
import { draw } from "./app.js";
import { h } from "./dom.js";
import { Outcome } from "./forms.js";
import { button, note, panel, spacer, subheading } from "./parts.js";

export class BlotterPanel {
  #outcome = new Outcome();
  #input = null;
  #said = null;
  #dragging = false;

  render() {
    const drag = (dragging) => (event) => {
      event.preventDefault();
      if (dragging === this.#dragging) return;
      this.#dragging = dragging;
      draw();
    };
    const ondrop = (event) => {
      drag(false)(event);
      this.#give([...event.dataTransfer.files]);
    };
    const onchange = ({ target }) => {
      this.#give([...target.files]);
      target.value = ""; // So that the same file can be chosen again, after another export.
    };
    return panel(
      "Blotter",
      { class: this.#dragging ? "blotter dragging" : "blotter", ondragover: drag(true), ondragleave: drag(false), ondrop },
      subheading(
        "Blotter",
        spacer(),
        button("Choose a file…", () => this.#input.click()),
      ),
      h("input", { type: "file", hidden: true, onchange, ref: (element) => (this.#input = element) }),
      this.#outcome.render(),
      this.#said
        ? h("p.text.reason", { role: "status" }, this.#said)
        : note("Export the OMS's orders as CSV or xlsx, and drop the file here. It confirms them all at once."),
    );
  }

  #give(files) {
    if (files.length === 0) return;
    this.#outcome.of(async () => {
      if (files.length > 1) throw new ApiError(422, "Give one file at a time.");
      const [file] = files;
      [this.#said, this.#outcome.error] = [`Reading ${file.name}…`, null];
      draw();
      try {
        const body = await file.arrayBuffer().catch(() => {
          throw new ApiError(422, `${file.name} cannot be read. Is it a folder, or still being written?`);
        });
        const { blotter } = await request("certification/blotter", { method: "POST", body });
        this.#said = `${file.name}: ${blotter.text}`;
      } catch (error) {
        this.#said = null;
        throw error;
      }
    });
  }
}
