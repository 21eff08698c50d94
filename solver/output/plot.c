#include "solver/output/plot_drawing.h"

void plot_script(const plot *picture, plot_format format, const char *title,
                 const output_scene *scene, buffer *script)
{
    plot_page page = {.script = script, .format = format, .title = title && *title ? title : NULL};
    if (picture->is_map)
        draw_maps(&page, picture, scene);
    else
        draw_curves(&page, picture);
    buffer_add_text(script, "unset multiplot\nunset output\n");
}
