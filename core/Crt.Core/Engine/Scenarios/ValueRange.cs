using Crt.Kernels;

namespace Crt;

/// <summary>Interval arithmetic, which tells how many rows a cluster can need before any is drawn.</summary>
internal readonly record struct ValueRange(double Low, double High)
{
    private static readonly ValueRange Everything = new(double.NegativeInfinity, double.PositiveInfinity);

    public static ValueRange Of(Operation operation, Node[] operands)
    {
        ValueRange a = operands.Length > 0 ? operands[0].Range : default;
        ValueRange b = operands.Length > 1 ? operands[1].Range : default;
        ValueRange range = operation switch
        {
            Operation.Copy or Operation.Mean or Operation.Next or Operation.Within => a,
            Operation.Less or Operation.LessOrEqual or Operation.Equal or Operation.NotEqual => new(0, 1),
            Operation.Logistic or Operation.Uniform => new(0, 1),
            Operation.Sin or Operation.Cos => new(-1, 1),
            Operation.Abs => new(0, Math.Max(-a.Low, a.High)),
            Operation.Sqrt or Operation.Log => Corners(operation, a with { Low = Math.Max(a.Low, 0) }, b),
            Operation.Divide when b.Low <= 0 && b.High >= 0 => Everything,
            Operation.Power when a.Low <= 0 => Everything,
            Operation.Normal => new(-7.55, 7.55),
            Operation.Binomial => new(0, a.High),

            // Either passes this bound less than once in 1e15 draws; such a size would fail its replicate.
            Operation.Gamma or Operation.Poisson => new(0, a.High + 9 * Math.Sqrt(a.High) + 40),
            _ => Corners(operation, a, b),
        };
        return range.Low <= range.High ? range : Everything;
    }

    /// <summary>For operations that are monotone in each operand.</summary>
    private static ValueRange Corners(Operation operation, ValueRange a, ValueRange b)
    {
        double[] corners =
        [
            Graph.Evaluate(operation, a.Low, b.Low), Graph.Evaluate(operation, a.Low, b.High),
            Graph.Evaluate(operation, a.High, b.Low), Graph.Evaluate(operation, a.High, b.High),
        ];
        return new ValueRange(corners.Aggregate(Math.Min), corners.Aggregate(Math.Max));
    }
}
