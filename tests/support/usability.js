/* What keeps a person from using the page as it stands. Runs in the page, after axe has been loaded. */
window.axeFaults = async () => {
  const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"];
  const { violations } = await axe.run({ runOnly, reporter: "no-passes", selectors: false, preload: false });
  return violations.flatMap(({ id, nodes }) => nodes.map(({ html }) => `axe ${id}: ${html.slice(0, 140)}`));
};

/** WCAG asks for no sideways scrolling at 320 px. Styles change at no width between that and a phone's. */
window.widthFaults = () => {
  const root = document.documentElement;
  if (root.scrollWidth > innerWidth) return [`scrolls sideways at ${innerWidth} px`];
  root.style.width = "320px";
  const isTooWide = document.body.scrollWidth > 320;
  root.style.width = "";
  return isTooWide ? ["scrolls sideways at 320 px"] : [];
};

window.keyboardFaults = () => {
  const CONTROLS = "a[href], button, input, select, textarea, summary, [role=button], [role=link], [tabindex='0']";
  const named = (element) => element.outerHTML.replace(/\s+/g, " ").slice(0, 140);
  const isShown = (element) => element.checkVisibility({ visibilityProperty: true });
  const isControl = (element) => element.matches(CONTROLS) && !element.matches(":disabled");
  const faults = [];

  function scrolls(element, style) {
    const may = (overflow) => overflow === "auto" || overflow === "scroll";
    return (may(style.overflowX) && element.scrollWidth > element.clientWidth + 1) ||
      (may(style.overflowY) && element.scrollHeight > element.clientHeight + 1);
  }

  /** A grid has one stop for Tab, and arrow keys lead on from it. Of two buttons that unfold one thing, one will do. */
  const isInTabOrder = (element) => element.tabIndex >= 0 ||
    element.closest("[role=grid]")?.querySelector("[tabindex='0']") ||
    (element.ariaExpanded && element.parentElement.querySelector("button[aria-expanded]:not([tabindex])"));

  function ring(element) {
    const { outlineStyle, outlineWidth, outlineColor, boxShadow } = getComputedStyle(element);
    const hasOutline = outlineStyle !== "none" && Number.parseFloat(outlineWidth) > 0 && outlineColor !== "rgba(0, 0, 0, 0)";
    return `${hasOutline && outlineColor} ${boxShadow}`;
  }

  function focusFault(control) {
    const before = ring(control);
    control.focus({ preventScroll: true });
    if (!isInTabOrder(control) || document.activeElement !== control) return "the keyboard cannot reach";
    const { width, height } = control.getBoundingClientRect();
    if (ring(control) === before || Math.min(width, height) <= 1 || !control.checkVisibility({ opacityProperty: true })) return "focus does not show on";
    const tab = new KeyboardEvent("keydown", { key: "Tab", bubbles: true, cancelable: true });
    if (!control.dispatchEvent(tab) && document.activeElement === control) return "Tab cannot leave";
  }

  const shown = [...document.body.querySelectorAll("*")].filter(isShown);
  for (const element of shown.filter((each) => !isControl(each))) {
    const style = getComputedStyle(element);
    if (scrolls(element, style) && ![...element.querySelectorAll(CONTROLS)].some(isControl)) {
      faults.push(`the keyboard cannot scroll ${named(element)}`);
    }
    const invitesClick = style.cursor === "pointer" && getComputedStyle(element.parentElement).cursor !== "pointer";
    // What is clicked on a map has a twin beside it.
    if (invitesClick && !element.closest(`${CONTROLS}, label, .map`) && !element.querySelector(CONTROLS)) {
      faults.push(`only a mouse can use ${named(element)}`);
    }
  }
  document.activeElement.blur();
  for (const control of shown.filter(isControl)) {
    const fault = control.isConnected && focusFault(control);
    if (fault) faults.push(`${fault} ${named(control)}`);
  }
  return faults;
};
