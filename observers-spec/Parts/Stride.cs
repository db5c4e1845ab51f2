namespace ObsGen.Specs;

/// <summary>How seldom slow work may be done, once a tolerance in the motor file has asked for speed.</summary>
internal static class Stride
{
    private const int Longest = 4;

    // A stride stays short against a turn, in rad, and against the time in which the status must tell of a fault, in s.
    private const double MostTurn = 0.45;
    private const double MostTime = 0.5e-3;

    /// <summary>In steps: 1, 2 or 4.</summary>
    public static int Of(Observer observer) =>
        observer.Tolerance is null
            ? 1
            : Within(Longest, Math.Min(MostTime, MostTurn / observer.Motor.MaxSpeed), observer);

    /// <summary>A stride, halved until it takes no more than so many seconds.</summary>
    public static int Within(int stride, double seconds, Observer observer)
    {
        while (stride > 1 && stride * observer.Period.Largest > seconds)
        {
            stride /= 2;
        }

        return stride;
    }
}
