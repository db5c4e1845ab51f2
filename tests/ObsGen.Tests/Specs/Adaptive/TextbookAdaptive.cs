using System.Numerics;
using ObsGen.Drive;

namespace ObsGen.Tests.Specs.Adaptive;

/// <summary>
/// The adaptive filters as a textbook would write them: on the stator flux, in SI units, with dense matrices and
/// Jacobians derived by hand. It starts from a seed and shares no code with the specs.
/// </summary>
internal sealed class TextbookAdaptive
{
    private const int Alpha = 0;
    private const int Beta = 1;
    private const int Psi = 2;
    private const int R = 3;
    private const int V = 4;
    private const int Harmonic = 5;
    private const int Theta = 6;
    private const int Omega = 7;
    private const int OffsetAlpha = 8;
    private const int OffsetBeta = 9;

    private readonly Motor motor;
    private readonly int size;
    private readonly double[] x;
    private readonly double[] initialVariance;
    private readonly double deadDeviation;
    private readonly double band;
    private double[,] P;
    private Complex lastCurrent;
    private double loopError;

    public TextbookAdaptive(Motor motor, int size, in DriveSample seed)
    {
        this.motor = motor;
        this.size = size;
        var voltSeconds = 1e-6 * Math.Sqrt(3) * motor.MaxVoltage;
        deadDeviation = Math.Max(0.7 * voltSeconds / Ts, 0.01 * motor.MaxVoltage);
        band = Math.Clamp(2 * voltSeconds / motor.InductanceD, 0.01 * motor.MaxCurrent, 0.5 * motor.MaxCurrent);

        lastCurrent = new Complex(seed.Current.X, seed.Current.Y);
        Angle = seed.Theta;
        Speed = seed.Omega;
        var axis = Complex.FromPolarCoordinates(1, Angle);
        var lambda = (Psi0 + Saliency * (lastCurrent / axis).Real) * axis + motor.InductanceQ * lastCurrent;
        x = [lambda.Real, lambda.Imaginary, Psi0, motor.Resistance, 0, 0, Angle, Speed, 0, 0];

        var offset = 0.003 * Psi0 * W;
        double[] deviations =
        [
            0.1 * Psi0,
            0.1 * Psi0,
            0.1 * Psi0,
            0.14 * x[R],
            deadDeviation,
            0.01 * Psi0,
            0.1,
            0.1 * W,
            offset,
            offset,
        ];
        initialVariance = [.. deviations.Select(Square)];
        P = Build((row, column) => row == column ? initialVariance[row] : 0);
    }

    public double Angle { get; private set; }

    public double Speed { get; private set; }

    public double MagnetFlux => x[Psi];

    public double Resistance => x[R];

    public double DeadVoltage => x[V];

    private double Ts => motor.SampleTime;

    private double W => motor.MaxSpeed;

    private double H => W * Ts;

    private double Psi0 => motor.Flux;

    private double Saliency => motor.InductanceD - motor.InductanceQ;

    private bool HasRotor => size == 10;

    public void Step(in DriveSample sample)
    {
        var current = new Complex(sample.Current.X, sample.Current.Y);
        var speed = (HasRotor ? x[Omega] : Speed) / W;
        var switched = 0.25 * current + 0.75 * lastCurrent;
        Predict(new Complex(sample.Voltage.X, sample.Voltage.Y), (current + lastCurrent) / 2, switched);
        AddNoise(speed, switched);
        Correct(current, speed);
        CapFluxVariance();
        lastCurrent = current;

        var angle = ActiveFlux(current).Phase;
        loopError += Math.IEEERemainder(angle - Angle, Math.Tau) - Ts * (Speed + W / 2 * loopError);
        Speed += Ts * Square(W / 4) * loopError;
        Angle = angle;
    }

    private static double Square(double value) => value * value;

    private static IEnumerable<Complex> PhaseAxes() =>
        Enumerable.Range(0, 3).Select(phase => Complex.FromPolarCoordinates(1, phase * Math.Tau / 3));

    private Complex ActiveFlux(Complex current) => new Complex(x[Alpha], x[Beta]) - motor.InductanceQ * current;

    private void Predict(Complex voltage, Complex mean, Complex switched)
    {
        var shape = Complex.Zero;
        foreach (var axis in PhaseAxes())
        {
            shape += 2.0 / 3 * Math.Clamp((switched / axis).Real / band, -1, 1) * axis;
        }

        var change = Ts * (voltage - x[R] * mean - x[V] * shape - new Complex(x[OffsetAlpha], x[OffsetBeta]));
        x[Alpha] += change.Real;
        x[Beta] += change.Imaginary;
        x[Psi] += 0.002 * H * (Psi0 - x[Psi]);
        x[Theta] += Ts * x[Omega];

        var F = Build((row, column) => row == column ? 1 : 0);
        (F[Alpha, R], F[Beta, R]) = (-Ts * mean.Real, -Ts * mean.Imaginary);
        (F[Alpha, V], F[Beta, V]) = (-Ts * shape.Real, -Ts * shape.Imaginary);
        if (HasRotor)
        {
            F[Alpha, OffsetAlpha] = F[Beta, OffsetBeta] = -Ts;
            F[Theta, Omega] = Ts;
        }

        var FP = Build((row, column) => Sum(k => F[row, k] * P[k, column]));
        P = Build((row, column) => Sum(k => FP[row, k] * F[column, k]));
    }

    private void AddNoise(double speed, Complex switched)
    {
        var flux = Square(Psi0) * (Square(0.005) + Square((HasRotor ? 0.015 : 0.01) * speed));
        var offset = Square(1e-5 * Psi0 * W);
        double[] perRadian =
        [
            flux,
            flux,
            Square(0.0035 * Psi0) * Math.Abs(speed),
            Square(3e-4 * motor.Resistance),
            Square(1e-3 * deadDeviation),
            Square(1e-5 * Psi0),
            0,
            Square(0.02 * W),
            offset,
            offset,
        ];
        for (var k = 0; k < size; k++)
        {
            var cap = k is Alpha or Beta or Harmonic or Theta or Omega ? double.PositiveInfinity : initialVariance[k];
            P[k, k] = Math.Min(P[k, k] + H * perRadian[k], cap);
        }

        foreach (var axis in PhaseAxes())
        {
            var nearness = 1 - Math.Abs((switched / axis).Real) / Math.Max(band, 0.1 * motor.MaxCurrent);
            var variance = Square(2.0 / 3 * 0.3 * deadDeviation * Ts) / H * Math.Max(nearness, 0);
            P[Alpha, Alpha] += variance * axis.Real * axis.Real;
            P[Beta, Beta] += variance * axis.Imaginary * axis.Imaginary;
            P[Beta, Alpha] = P[Alpha, Beta] += variance * axis.Real * axis.Imaginary;
        }
    }

    private void Correct(Complex current, double speed)
    {
        var active = ActiveFlux(current);
        var axis = Complex.FromPolarCoordinates(1, HasRotor ? x[Theta] : active.Phase);
        var (c, n) = (axis.Real, axis.Imaginary);
        var i = current / axis;

        // The slopes leave out that the ripple, which is small, turns with the rotor.
        var ripple = Math.Cos(6 * axis.Phase);
        var expected = x[Psi] + x[Harmonic] * ripple + Saliency * i.Real;
        var error = expected - active / axis;
        var currentNoise = (HasRotor ? 0.005 : 0.002) * motor.MaxCurrent;
        var noiseD = Square(0.001 * Psi0) / H + Square(motor.InductanceD * currentNoise);
        if (!HasRotor)
        {
            var tilt = -Saliency * i.Imaginary / active.Magnitude;
            Update([c - n * tilt, n + c * tilt, -1, 0, 0, -ripple], error.Real, noiseD, speed);
            return;
        }

        var step = Update([c, n, -1, 0, 0, -ripple, -Saliency * i.Imaginary, 0, 0, 0], error.Real, noiseD, speed);
        double[] alongQ = [-n, c, 0, 0, 0, 0, -expected, 0, 0, 0];
        var noiseQ = (Square(0.01 * Psi0) / H + Square(motor.InductanceQ * currentNoise)) * (1 + Square(2 * speed));
        Update(alongQ, error.Imaginary - Sum(k => alongQ[k] * step[k]), noiseQ, speed);
    }

    private double[] Update(double[] slopes, double innovation, double noise, double speed)
    {
        double[] PH = [.. Enumerable.Range(0, size).Select(row => Sum(k => P[row, k] * slopes[k]))];
        var S = Sum(k => slopes[k] * PH[k]) + noise;
        double[] K = [.. PH.Select(entry => entry / S)];
        var (backEmf, fullDrop) = (Math.Abs(speed) * W * Psi0, motor.Resistance * motor.MaxCurrent);
        K[R] *= Math.Clamp(2 - backEmf / (1.5 * fullDrop), 0, 1);
        K[V] *= Math.Clamp(2 - backEmf / (1.5 * fullDrop + 4 * deadDeviation), 0, 1);

        // Joseph's form holds for any gain.
        var A = Build((row, column) => (row == column ? 1 : 0) - K[row] * slopes[column]);
        var AP = Build((row, column) => Sum(k => A[row, k] * P[k, column]));
        P = Build((row, column) => Sum(k => AP[row, k] * A[column, k]) + K[row] * noise * K[column]);

        double[] step = [.. K.Select(gain => gain * innovation)];
        for (var k = 0; k < size; k++)
        {
            x[k] += step[k];
        }

        return step;
    }

    private void CapFluxVariance()
    {
        var excess = (P[Alpha, Alpha] + P[Beta, Beta]) / (2 * initialVariance[Alpha]);
        double Scale(int k) => k is Alpha or Beta ? Math.Clamp(1.5 - excess / 2, 0.5, 1) : 1;
        P = Build((row, column) => Scale(row) * Scale(column) * P[row, column]);
    }

    private double Sum(Func<int, double> term) => Enumerable.Range(0, size).Sum(term);

    private double[,] Build(Func<int, int, double> entry)
    {
        var matrix = new double[size, size];
        for (var row = 0; row < size; row++)
        {
            for (var column = 0; column < size; column++)
            {
                matrix[row, column] = entry(row, column);
            }
        }

        return matrix;
    }
}
