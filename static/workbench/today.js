/* Adds a blank bus to the form of existing routes. */

document.getElementById("add-route")?.addEventListener("click", () => {
  const total = document.getElementById("id_bus-TOTAL_FORMS");
  const forms = document.getElementById("route-forms");
  const index = Number(total.value);
  const blank = document.getElementById("spare-route").innerHTML;
  forms.insertAdjacentHTML("beforeend", blank.replaceAll("__prefix__", index).replace("__number__", index + 1));
  total.value = index + 1;
  forms.lastElementChild.querySelector("input").focus();
});
