/* gnuplot as a child process, found on PATH and started without a shell. */
#ifndef SOLVER_OUTPUT_GNUPLOT_H
#define SOLVER_OUTPUT_GNUPLOT_H

#include "solver/base/buffer.h"
#include "solver/output/sink.h"

/* Adds any text as a string constant in which no character means anything to gnuplot's parser. */
void gnuplot_add_string(buffer *script, const char *text);

/* Runs the script and writes what it prints to `to`. gnuplot never sees the name of a file.
 * `*gnuplot_failed` tells its failure, or its absence, from a failure to write. */
outcome gnuplot_run(const buffer *script, sink *to, bool *gnuplot_failed, fault *why);

#endif
