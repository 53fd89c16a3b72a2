"""Fits the noisy 31P test signal in both branches."""

import truepole

signal = truepole.synth("p31", points=256, sigma=5)
fit = truepole.fit(signal)
for f, sd in zip(fit["lines.frequency_hz"], fit["lines.sd.frequency_hz"], strict=True):
    print(f"{f:8.2f} +- {sd:.2f} Hz")

proved = truepole.fit(signal.samples[:64], "0.0005", method="hsvd", order=3, digits=40)
print(proved.exact("lines.frequency_hz")[0], "+-", proved.radius("lines.frequency_hz")[0])
