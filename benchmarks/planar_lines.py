"""The field solver's plain and coupled lines beside solved cross-sections: errors in per cent."""

import planar_cases as cases


def show(label: str, **found: tuple[float, float]) -> None:
    errors = (f"{key} {100 * (ours / theirs - 1):+6.2f}" for key, (ours, theirs) in found.items())
    print(f"{label:52}", *errors, sep="  ", flush=True)


def main() -> None:
    for row in [*cases.table("lines"), *cases.table("lid")]:
        slab = cases.slab(row)
        z0, eps, _ = cases.line(slab, row["w_mm"])
        lid = f", lid {slab.lid_height}" if slab.lid_height else ""
        show(f"{slab}, w {row['w_mm']}{lid}", z0=(z0, row["z0_ohm"]), eps=(eps, row["eps_eff"]))
    for row in cases.table("coupled-lines"):
        even, odd = cases.pair(cases.slab(row), row["w_mm"], row["s_mm"])
        show(
            f"pair, w {row['w_mm']}, gap {row['s_mm']}",
            z_even=(even[0], row["z_even"]),
            z_odd=(odd[0], row["z_odd"]),
            eps_even=(even[1], row["eps_even"]),
            eps_odd=(odd[1], row["eps_odd"]),
        )
    for row in cases.table("conductor-loss"):
        slab = cases.lossy_slab(row)
        loss = cases.loss(slab, row["width_mm"], 1e10)
        show(f"{slab}, w {row['width_mm']}", loss=(loss, row["loss_np_per_m"]))


if __name__ == "__main__":
    main()
