/* Results as JSON. */
#ifndef RB_CLI_JSON_H
#define RB_CLI_JSON_H

#include <cjson/cJSON.h>

#include <stdio.h>

/* Adds a string, with \xNN for what is not UTF-8: a file's name may hold any bytes. */
void rb_json_add_text(cJSON *object, const char *key, const char *text);

/* Prints the object on one line, frees it, and returns an exit status. */
int rb_json_print(cJSON *object, FILE *stream);

#endif
