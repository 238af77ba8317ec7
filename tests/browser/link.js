// Stands between the page and its server. It holds each of the server's messages for `delay`
// milliseconds, as a busy server does, and knows when the page is at rest.
(delay) => {
  const UNANSWERED = 3000; // the server ignores a request to redraw a part that is gone
  const link = (window.link = { delay, held: 0, uploads: 0, asked: 0, heard: 0, socket: null });

  window.WebSocket = class extends WebSocket {
    constructor(...given) {
      super(...given);
      link.socket = this;
      this.addEventListener("message", (event) => {
        if (!event.isTrusted) return; // it has been held already
        link.heard = performance.now();
        if (!link.delay) return;
        event.stopImmediatePropagation();
        link.held += 1;
        setTimeout(() => {
          link.held -= 1;
          if (this.readyState === WebSocket.OPEN)
            this.dispatchEvent(new MessageEvent("message", { data: event.data }));
        }, link.delay);
      });
    }

    send(data) {
      link.asked = performance.now();
      super.send(data);
    }
  };

  window.XMLHttpRequest = class extends XMLHttpRequest {
    send(data) {
      link.uploads += 1;
      this.addEventListener("loadend", () => (link.uploads -= 1));
      super.send(data);
    }
  };

  const quiet = () =>
    !link.held &&
    !link.uploads &&
    !window.elspPost?.waiting.length &&
    (link.heard > link.asked || performance.now() - link.asked > UNANSWERED) &&
    document.querySelector("[data-test-script-state=notRunning]") &&
    !document.querySelector(".elsp-arriving") &&
    ![...document.querySelectorAll("button p")].some((label) => label.textContent === "Stop");

  // Several looks in a row, since one draw may ask for the next.
  link.atRest = () => {
    link.looks = quiet() ? link.looks + 1 : 0;
    return link.looks > 4;
  };
};
