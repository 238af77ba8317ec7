// Keeps the visitor's work in their own browser. The tab's copy comes first, so that two tabs do
// not trade places on a reload; the lasting copy is for the next visit.
const KEY = "elsp-work";
const stores = [() => sessionStorage, () => localStorage];

function attempt(action) {
  try {
    return action();
  } catch {
    return null; // storage is switched off, or full
  }
}

export default function ({ data, setStateValue }) {
  if (data.read) {
    const found = stores.map((store) => attempt(() => store().getItem(KEY))).find(Boolean);
    setStateValue("stored", found ?? "");
  } else if (data.text) {
    const kept = stores.map((store) => attempt(() => (store().setItem(KEY, data.text), true)));
    const failed = kept.includes(null);
    if (failed !== data.failed) setStateValue("failed", failed);
  }
}
