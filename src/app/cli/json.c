#include "cli/json.h"

#include "cli/commands.h"
#include "cli/report.h"

#include <stdlib.h>
#include <string.h>

void rb_json_add_text(cJSON *object, const char *key, const char *text)
{
    size_t size = text ? sizeof "\\xNN" * strlen(text) + 1 : 0;
    char *escaped = size ? malloc(size) : NULL;
    if (!escaped)
        return;
    rb_escape(escaped, size, text, RB_FOR_JSON);
    cJSON_AddStringToObject(object, key, escaped);
    free(escaped);
}

int rb_json_print(cJSON *object, FILE *stream)
{
    char *text = cJSON_PrintUnformatted(object);
    cJSON_Delete(object);
    if (!text) {
        rb_report_error("out of memory");
        return RB_EXIT_FAILED;
    }
    fprintf(stream, "%s\n", text);
    cJSON_free(text);
    return RB_EXIT_DONE;
}
