/* Temporary files to remove if a signal ends the program. Any thread may call these. */
#ifndef RB_OUTPUT_LITTER_H
#define RB_OUTPUT_LITTER_H

/* `path` must live until it is forgotten. Signals that are ignored or handled are left alone. */
void rb_litter_add(const char *path);
void rb_litter_forget(const char *path);

#endif
