// Hands a finished file to the browser's downloads, once however often the page is drawn.
export default function ({ data, setStateValue }) {
  if (window.elspDelivered !== data.id) {
    window.elspDelivered = data.id;
    const bytes = Uint8Array.from(atob(data.content), (letter) => letter.charCodeAt(0));
    const link = document.createElement("a");
    link.href = URL.createObjectURL(new Blob([bytes], { type: "application/octet-stream" }));
    link.download = data.name;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  }
  setStateValue("delivered", data.id);
}
