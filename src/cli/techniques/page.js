for (const section of document.querySelectorAll("section")) {
  const wipe = section.querySelector(".wipe");
  const [map, slider] = section.querySelectorAll("input");
  const show = () => {
    wipe.style.setProperty("--at", slider.value + "%");
    wipe.classList.toggle("mapped", map.checked);
  };
  section.addEventListener("input", show);
  // A browser keeps the controls' values over a reload.
  addEventListener("pageshow", show);
}
