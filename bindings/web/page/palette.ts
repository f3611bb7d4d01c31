/** From near to far. Each is darker than the last, so they read without colour vision too. */
export const COST_COLOURS: readonly string[] = [
  "#f2a900", "#f68d1e", "#ee7133", "#df5745", "#c94056", "#ad2f66", "#8e2571", "#6e1d74", "#4d166b", "#2c1150",
];
