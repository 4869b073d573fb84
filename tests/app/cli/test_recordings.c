/* Real rooms, from the outside files. */
#include "cli/fixture.h"

START_TEST(one_frame_through_a_room_gives_the_whole_room)
{
    save_sound("in.wav", (sound_file){WAV_FLOAT, 44100, 1, 1, (float[]){1}});
    run_ok("cp '%s' room.wav", outside_file(_i ? "data/brir_clap.wav" : "data/rir_clap.wav"));
    save_text("room.yaml", "mask: {impulses: [room.wav]}\n");
    run_ok("rowband render room.yaml in.wav out.wav --tail");
    assert_files_match("out.wav", "room.wav", 1e-5);
}
END_TEST

void add_tests(TCase *tests)
{
    outside_file("data/rir_clap.wav");
    add_fixture(tests);
    tcase_add_loop_test(tests, one_frame_through_a_room_gives_the_whole_room, 0, 2);
}
