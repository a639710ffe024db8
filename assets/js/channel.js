// Long polling for one kind of result. Asking again supersedes the question before, here and on the server.

const tab = crypto.getRandomValues(new Uint32Array(4)).join("-");
const RETRY_MS = 1500;

export const route = (name) => new URL(`../../_rsp/${name}`, import.meta.url);

export class Channel {
  turn = 0;
  busy = false;

  /** `onReply(reply, question)` gets each reply; `reply.result` is there whenever the result is a new one. */
  constructor(name, onReply) {
    Object.assign(this, { name, onReply });
  }

  async ask(question) {
    const turn = ++this.turn;
    let stamp = "";
    this.busy = true;
    while (turn === this.turn && this.busy) {
      const reply = await this.send({ ...question, turn, stamp });
      if (turn !== this.turn) return;
      this.busy = !reply.done;
      if (reply.result) stamp = reply.stamp;
      await this.onReply(reply, question);
      if (reply.offline) await new Promise((resume) => setTimeout(resume, RETRY_MS));
    }
  }

  stop() {
    if (!this.busy) return;
    this.busy = false;
    this.send({ turn: ++this.turn });
  }

  async send(body) {
    try {
      const response = await fetch(route(`poll/${this.name}`), {
        method: "POST",
        headers: { "Content-Type": "application/json" },
        body: JSON.stringify({ ...body, tab }),
        // A page that is closing can still say that it wants nothing more.
        keepalive: !body.view,
      });
      if (response.ok) return await response.json();
      if (response.status <= 500) return { done: true, error: "The server refused the request; reload the page." };
    } catch {
      // No answer at all is treated like a proxy's "bad gateway".
    }
    return { offline: true };
  }
}
