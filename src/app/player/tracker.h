/* Head trackers' messages, turned into our yaw, pitch and roll. */
#ifndef RB_PLAYER_TRACKER_H
#define RB_PLAYER_TRACKER_H

#include <stdbool.h>
#include <stddef.h>

#define RB_ANGLES 3

typedef enum rb_pose_kind {
    RB_POSE_ANGLES,    /* yaw, pitch and roll in degrees */
    RB_POSE_QUATERNION /* w, x, y, z */
} rb_pose_kind;

/* How one program writes a pose. Ours has x ahead, y to the left and z up. */
typedef struct rb_pose_format {
    const char *address;
    rb_pose_kind kind;
    bool pitch_is_down;  /* a positive pitch lowers the nose */
    bool is_qt_frame;    /* x is to the right, y down and z ahead */
    bool turns_the_room; /* and not the head, so it is the inverse */
} rb_pose_format;

/* What the user has said of their tracker. Zero if nothing. */
typedef struct rb_tracker {
    rb_pose_format format;
    bool inverted[RB_ANGLES];
} rb_tracker;

/* "yaw", "pitch" and "roll". */
extern const char *const rb_angle_names[RB_ANGLES];

/* As --tracker and --invert take them; the text must outlast the tracker. */
bool rb_tracker_parse_format(rb_tracker *tracker, const char *text);
bool rb_tracker_parse_inversions(rb_tracker *tracker, const char *text);

bool rb_tracker_is_described(const rb_tracker *tracker);

/* NULL if the address is no tracker's. */
const rb_pose_format *rb_tracker_format(const rb_tracker *tracker, const char *address);

/* Three numbers or four, by the format's kind. False for a quaternion of no length. */
bool rb_tracker_angles(const rb_tracker *tracker, const rb_pose_format *format,
                       const double *numbers, double angles[RB_ANGLES]);

#endif
