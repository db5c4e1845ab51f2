namespace ObsGen.Specs;

/// <summary>The Kazantzis-Kravaris-Luenberger observer of Poulain, Praly and Ortega. Equation numbers are the paper's.</summary>
internal static class KklObservers
{
    [Observer("kkl", "KKL observer of Poulain et al. for the sampled motor, with three real poles: angle, speed and load")]
    public static void Sampled(Observer observer)
    {
        var lambda = RealParts(observer, [1, 2, 4]);
        var units = KklUnits.For(observer.Motor, speed: -lambda.Max());
        var increment = new FluxIncrement(observer);
        var estimate = new RotorEstimate(observer, units);
        var motion = estimate.Motion(increment);

        var poles = lambda.Select((pole, index) =>
        {
            observer.Stage($"Filters of pole {index + 1}");
            var c = Coefficients(observer, index, "alpha", "beta", ["s", "u", "v", "c", "d", "q"]);
            var decay = PortableMath.Exp(pole * observer.SampleTime);
            var t = new SampledTransformation(decay, c[0].Value, c[1].Value, c[2].Value, c[3].Value, c[4].Value, c[5].Value).Advance(motion);
            (_, c[0].Value, c[1].Value, c[2].Value, c[3].Value, c[4].Value, c[5].Value) = t;
            return t;
        }).ToArray();

        estimate.Update(motion, [.. poles.Select(t => (Func<Rotor, Vector>)(rotor => t.Mismatch(rotor, motion.Braking)))]);
        estimate.Report();
        observer.OnSeed((theta, omega) => estimate.Seed(theta, omega, increment.CurrentAtSeed));
    }

    [Observer("kkl_full", "KKL observer of Poulain et al. with the paper's five complex poles: angle, speed and load")]
    public static void Full(Observer observer)
    {
        var motor = observer.Motor;
        var real = RealParts(observer, [0.5, 0.75, 1, 1.25, 1.5]);
        var imaginary = observer.Settings.Numbers("lambda_imag", [.. real.Select(part => -part)], "Imaginary parts of the poles, in rad/s");
        var units = KklUnits.For(motor, speed: -real.Average());
        var increment = new FluxIncrement(observer);
        var estimate = new RotorEstimate(observer, units);
        var motion = estimate.Motion(increment);

        var currentUnit = motor.Flux / motor.Inductance;
        var (y, lastY) = (observer.Let("y", increment.Current / currentUnit), increment.PreviousCurrent / currentUnit);
        var signals = new Signals(
            observer.Let("mean_y", 0.5 * (y + lastY)),
            observer.Let("b", (motion.Turn + y - lastY).Conjugate / units.Period),
            units.TorqueRate * currentUnit,
            units.LoadRate);

        var poles = real.Select((part, index) =>
        {
            observer.Stage($"Filters of pole {index + 1}");
            var c = Coefficients(observer, index, "re", "im", ["q1", "q2", "r11", "r12", "r13", "r14", "s1", "r21", "r22", "r23", "r24", "s2"]);
            var lambda = new Vec2(part, imaginary[index]) / units.Speed;
            var divisor = new Vec2(1, 0) - units.Period / 2 * lambda;
            var gain = units.Period / 2 * divisor.Conjugate / divisor.LengthSquared;
            return new Transformation(lambda, c[0].Value, c[1].Value, Row(2), Row(7)).Filter(signals, (value, forcing) =>
            {
                var half = divisor.Conjugate / divisor.LengthSquared * (value + units.Period / 2 * forcing);
                var result = 2 * half - value;
                c.Single(state => state.Previous == value).Value = result;
                return (half, result);
            });

            TransformationRow Row(int first) => new(c[first].Value, c[first + 1].Value, c[first + 2].Value, c[first + 3].Value, c[first + 4].Value);
        }).ToArray();

        estimate.Update(motion, [.. poles.Select(t => (Func<Rotor, Vector>)(rotor =>
        {
            var flux = rotor.Magnet + y;
            var (first, second) = t.Mismatch([flux.X, -flux.Y, rotor.Speed, rotor.Load], y, units.LoadRate);
            return [first.X, first.Y, second.X, second.Y];
        }))]);
        estimate.Report();
        observer.OnSeed((theta, omega) => estimate.Seed(theta, omega, increment.CurrentAtSeed));
    }

    private static IReadOnlyList<double> RealParts(Observer observer, double[] multiples)
    {
        var speed = Math.Min(observer.Motor.MaxSpeed, 0.2 * observer.Motor.SampleRate);
        var lambda = observer.Settings.Numbers("lambda", [.. multiples.Select(multiple => -multiple * speed)], "Real parts of the poles, in 1/s");
        observer.Settings.Require("lambda", lambda.All(pole => pole < 0), "the filters are stable only if every real part is negative.");
        return lambda;
    }

    private static State2[] Coefficients(Observer observer, int pole, string x, string y, string[] names) =>
        [.. names.Select(name => new State2(
            observer.CalibratedState($"pole{pole + 1}_{name}_{x}", Unit.One),
            observer.CalibratedState($"pole{pole + 1}_{name}_{y}", Unit.One)))];
}
