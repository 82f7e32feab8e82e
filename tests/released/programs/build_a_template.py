import artwork
import synth

alumina = synth.Substrate(er=9.8, height=0.635, metal_thickness=0.005)
widths = synth.microstrip.width([30, 50, 90], alumina, 10e9)
line = synth.microstrip.analyse(widths, alumina, 10e9)
print(line.z0, line.eps_eff, line.length(90))

design = artwork.load("wefax-as-published", {"substrate.er": 9.8})
assert not artwork.check(design)
built = artwork.build(design, output="output/wefax", only=["gds", "pdf"])
print(built.summary["plates"]["input"]["delta_s"])
