/* Gives a fuzz target each file on the command line, and each shorter start of it. */
#include "fuzz/fuzz.h"

#include <string.h>

int main(int argc, char **argv)
{
    require(argc > 1, "the corpus is not empty");
    for (int i = 1; i < argc; i++) {
        static uint8_t bytes[1 << 16];
        FILE *file = fopen(argv[i], "rb");
        require(file != NULL, "the file opens");
        size_t size = fread(bytes, 1, sizeof bytes, file);
        fclose(file);
        printf("%s\n", argv[i]);
        fflush(stdout);
        for (size_t length = 0; length <= size; length++) {
            /* A copy of the exact size lets a sanitizer see a read past its end. */
            uint8_t *copy = malloc(length ? length : 1);
            require(copy != NULL, "there is memory");
            LLVMFuzzerTestOneInput(memcpy(copy, bytes, length), length);
            free(copy);
        }
    }
    return EXIT_SUCCESS;
}
