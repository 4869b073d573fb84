# Built into both the program and the plug-in. It is no part of the library, and needs none of it.
add_library(rowband_changeover STATIC changeover.c crossfade.c)
target_include_directories(rowband_changeover PUBLIC ..)
target_link_libraries(rowband_changeover PRIVATE rowband_flags)
