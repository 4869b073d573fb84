#include "cli/json.h"

#include "cli/commands.h"
#include "cli/report.h"

void rb_json_add_text(cJSON *object, const char *key, const char *text)
{
    cJSON *item = cJSON_CreateString(text);
    if (item)
        rb_make_printable(item->valuestring);
    if (!cJSON_AddItemToObject(object, key, item))
        cJSON_Delete(item);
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
