"""Time against precision, for fpsmt and for the fastest peer."""

from pathlib import Path

from matplotlib import rc_context
from matplotlib.figure import Figure

from benchmarks.qf_fp import CLAIMS, FORMATS
from benchmarks.records import Key
from benchmarks.tables import Measured, fastest_peer


def write_plot(measured: Measured, path: Path) -> None:
    figure = Figure(figsize=(9, 5.5), layout="constrained")
    panels = figure.subplots(2, 3, sharex=True, sharey=True).flat
    precisions = [precision for _, precision in FORMATS.values()]
    for panel, name in zip(panels, [name for name, claim in CLAIMS.items() if not claim.text], strict=True):
        keys = [Key("peers", name, fmt, "fpsmt") for fmt in FORMATS]
        for label, colour, records in (
            ("fpsmt", "tab:blue", [measured.get(key) for key in keys]),
            ("fastest QF_FP solver", "tab:orange", [fastest_peer(measured, key) for key in keys]),
        ):
            points = [(p, r) for p, r in zip(precisions, records, strict=True) if r and r.outcome in ("ok", "timeout")]
            panel.plot([p for p, _ in points], [r.seconds for _, r in points], color=colour, label=label)
            for p, record in points:
                panel.plot(p, record.seconds, "o" if record.outcome == "ok" else "^", color=colour)
        panel.set(title=name, xscale="log", yscale="log", xlim=(9, 140), ylim=(0.02, 300))
        panel.set_xticks(precisions, map(str, precisions))
        panel.yaxis.set_major_formatter("{x:g}")
        panel.minorticks_off()
        panel.grid(alpha=0.3)
    panel.plot([], [], "^", color="grey", label="stopped at the time limit")
    figure.legend(*panel.get_legend_handles_labels(), loc="outside upper center", ncols=3, frameon=False)
    figure.supxlabel("precision in bits")
    figure.supylabel("seconds, whole process")
    with rc_context({"svg.fonttype": "none", "svg.hashsalt": "fpsmt"}):
        figure.savefig(path, metadata={"Date": None})
