/* The known formats follow each program's source. SPARTA's rotator undoes a head that has turned
 * by right-handed angles about z, y and x, and reads a quaternion as those angles. IEM's
 * SceneRotator turns the scene itself by them. opentrack sends Qt's quaternion of its angles, in
 * which yaw is to the right. */
#include "player/tracker.h"

#include "base/numbers.h"

#include <string.h>

#define DEGREE (RB_PI / 180)
#define UPRIGHT 1e-6 /* nearer to straight up or down, yaw and roll cannot be told apart */

const char *const rb_angle_names[RB_ANGLES] = {"yaw", "pitch", "roll"};

static const rb_pose_format known_formats[] = {
    {"/ypr", RB_POSE_ANGLES, .pitch_is_down = true},
    {"/quat", .kind = RB_POSE_QUATERNION},
    {"/SceneRotator/ypr", RB_POSE_ANGLES, .pitch_is_down = true, .turns_the_room = true},
    {"/SceneRotator/quaternions", RB_POSE_QUATERNION, .turns_the_room = true},
    {"/bridge/quat", RB_POSE_QUATERNION, .is_qt_frame = true},
};

typedef struct quaternion {
    double w, x, y, z;
} quaternion;

bool rb_tracker_parse_format(rb_tracker *tracker, const char *text)
{
    static const char *const prefixes[] = {
        [RB_POSE_ANGLES] = "ypr:/", [RB_POSE_QUATERNION] = "quaternion:/"};
    for (size_t kind = 0; kind < RB_COUNT(prefixes); kind++) {
        if (strncmp(text, prefixes[kind], strlen(prefixes[kind])) != 0)
            continue;
        tracker->format = (rb_pose_format){strchr(text, '/'), .kind = (rb_pose_kind)kind};
        return true;
    }
    return false;
}

bool rb_tracker_parse_inversions(rb_tracker *tracker, const char *text)
{
    do {
        size_t length = strcspn(text, ",");
        size_t angle = 0;
        while (angle < RB_ANGLES && (strlen(rb_angle_names[angle]) != length ||
                                     strncmp(text, rb_angle_names[angle], length) != 0))
            angle++;
        if (angle == RB_ANGLES)
            return false;
        tracker->inverted[angle] = true;
        text += length;
    } while (*text++);
    return true;
}

bool rb_tracker_is_described(const rb_tracker *tracker)
{
    return tracker->format.address || memchr(tracker->inverted, true, sizeof tracker->inverted);
}

const rb_pose_format *rb_tracker_format(const rb_tracker *tracker, const char *address)
{
    if (tracker->format.address && strcmp(tracker->format.address, address) == 0)
        return &tracker->format;
    for (size_t i = 0; i < RB_COUNT(known_formats); i++)
        if (strcmp(known_formats[i].address, address) == 0)
            return &known_formats[i];
    return NULL;
}

/* Raising the nose is a turn the negative way about y. */
static quaternion from_angles(double yaw, double pitch, double roll)
{
    double cz = cos(yaw * DEGREE / 2), sz = sin(yaw * DEGREE / 2);
    double cy = cos(pitch * DEGREE / 2), sy = -sin(pitch * DEGREE / 2);
    double cx = cos(roll * DEGREE / 2), sx = sin(roll * DEGREE / 2);
    return (quaternion){cz * cy * cx + sz * sy * sx, cz * cy * sx - sz * sy * cx,
                        cz * sy * cx + sz * cy * sx, sz * cy * cx - cz * sy * sx};
}

/* Only ratios are used, so the length need not be 1. */
static bool to_angles(quaternion q, double angles[RB_ANGLES])
{
    double ww = q.w * q.w, xx = q.x * q.x, yy = q.y * q.y, zz = q.z * q.z;
    double norm = ww + xx + yy + zz;
    double nose[] = {ww + xx - yy - zz, 2 * (q.x * q.y + q.w * q.z), 2 * (q.x * q.z - q.w * q.y)};
    double level = hypot(nose[0], nose[1]);
    bool upright = level < UPRIGHT * norm;
    angles[0] = (upright ? 2 * atan2(q.z, q.w) : atan2(nose[1], nose[0])) / DEGREE;
    angles[1] = atan2(nose[2], level) / DEGREE;
    angles[2] = upright ? 0 : atan2(2 * (q.y * q.z + q.w * q.x), ww - xx - yy + zz) / DEGREE;
    return isnormal(2 * norm);
}

bool rb_tracker_angles(const rb_tracker *tracker, const rb_pose_format *format,
                       const double *numbers, double angles[RB_ANGLES])
{
    const double *n = numbers;
    quaternion q = format->kind == RB_POSE_ANGLES
                       ? from_angles(n[0], format->pitch_is_down ? -n[1] : n[1], n[2])
                   : format->is_qt_frame ? (quaternion){n[0], n[3], -n[1], -n[2]}
                                         : (quaternion){n[0], n[1], n[2], n[3]};
    if (format->turns_the_room)
        q.w = -q.w;
    bool valid = to_angles(q, angles);
    for (size_t i = 0; i < RB_ANGLES; i++)
        angles[i] *= tracker->inverted[i] ? -1 : 1;
    return valid;
}
