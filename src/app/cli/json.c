#include "cli/json.h"

#include "cli/commands.h"
#include "cli/report.h"

cJSON *rb_json_text(const char *text)
{
    cJSON *item = cJSON_CreateString(text);
    if (item)
        rb_make_printable(item->valuestring);
    return item;
}

void rb_json_add_text(cJSON *object, const char *key, const char *text)
{
    cJSON *item = rb_json_text(text);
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
