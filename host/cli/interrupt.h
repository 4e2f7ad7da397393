/* Ending on SIGINT, SIGTERM or SIGHUP without leaving a temporary file behind. */
#pragma once

/* From now on a signal ends the program at once, with status 128 plus its number. */
void interrupt_catch(void);

/* From now on the first signal is only recorded, so that the library can remove its own files. */
void interrupt_defer(void);
int interrupt_status(void); /* the exit status for the signal recorded, or 0 */

/* The file to remove if a signal ends the program; null for none. */
void interrupt_removes(const char *path);
