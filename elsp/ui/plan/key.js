// The key to the products' colours. A click picks a product, and a second click lets it go.
export default function ({ data, parentElement, setTriggerValue }) {
  const chips = data.products.map(({ name, tag, words, title, colour }) => {
    const chip = document.createElement("button");
    const swatch = document.createElement("b");
    swatch.textContent = tag;
    swatch.style.background = colour;
    chip.append(swatch, words);
    chip.title = `Highlight ${title} in every chart`;
    chip.setAttribute("aria-pressed", name === data.picked);
    chip.onclick = () => setTriggerValue("clicked", name);
    return chip;
  });
  const key = parentElement.querySelector(".elsp-key");
  key.classList.toggle("elsp-picking", Boolean(data.picked));
  const hint = document.createElement("span");
  hint.textContent = "Pick a product";
  key.replaceChildren(...(data.hinted ? [hint] : []), ...chips);
  const picked = key.querySelector("[aria-pressed=true]");
  if (picked) key.scrollTop = picked.offsetTop;
}
