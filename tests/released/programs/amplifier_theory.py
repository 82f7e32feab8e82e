import numpy as np

from synth import amplifier

s = np.array([[0.6, 0.05], [1.9, 0.5]]) * np.exp(1j * np.radians([[-60, 26], [81, -60]]))
noise = amplifier.Noise(nf_min=1.6, gamma_opt=0.62 * np.exp(1j * np.radians(100)), rn=20)
gain = amplifier.available_gain(s, noise.gamma_opt)
print(amplifier.stability(s).k, gain, amplifier.friis(noise.nf_min, gain, second=5))
