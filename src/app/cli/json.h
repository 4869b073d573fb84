/* Results as JSON. */
#ifndef RB_CLI_JSON_H
#define RB_CLI_JSON_H

#include <cjson/cJSON.h>

#include <stdio.h>

/* A string that is valid UTF-8 whatever bytes `text` holds, as a file's name may. */
cJSON *rb_json_text(const char *text);
void rb_json_add_text(cJSON *object, const char *key, const char *text);

/* Prints the object on one line, frees it, and returns an exit status. */
int rb_json_print(cJSON *object, FILE *stream);

#endif
