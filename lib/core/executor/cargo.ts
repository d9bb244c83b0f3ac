/**
 * The bytes that this thread's executor holds only because they travel: a task's split, its encoded result, and the
 * broadcasts. The driver limits those, so they do not count as what a task holds.
 */
export const cargo = { task: 0, broadcasts: 0 };
