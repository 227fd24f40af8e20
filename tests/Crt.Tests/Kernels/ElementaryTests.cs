using Crt.Kernels;

namespace Crt.Tests.Kernels;

public class ElementaryTests
{
    public static TheoryData<int> Widths => [1, 2, 4, 8];

    [Theory, MemberData(nameof(Widths))]
    public void Log_and_exp_are_within_2_ulp(int width)
    {
        double[] positive = [.. Sample(-744, 709).Select(Math.Exp), .. Sample(0.5, 2), .. Sample(1 - 1e-6, 1 + 1e-6)];
        Assert.InRange(Error(width, Operation.Log, Math.Log, positive, Ulp), 0, 2);
        Assert.InRange(Error(width, Operation.Exp, Math.Exp, [.. Sample(-745, 709.7), .. Sample(-1, 1)], Ulp), 0, 2);
    }

    [Theory, MemberData(nameof(Widths))]
    public void Sin_and_cos_are_within_3e_16(int width)
    {
        double[] angles = [.. Sample(-7, 7), .. Sample(-1e4, 1e4), .. Sample(-1e8, 1e8)];
        Assert.InRange(Error(width, Operation.Sin, Math.Sin, angles, _ => 1), 0, 3e-16);
        Assert.InRange(Error(width, Operation.Cos, Math.Cos, angles, _ => 1), 0, 3e-16);
    }

    [Theory, MemberData(nameof(Widths))]
    public void Special_values_follow_IEEE(int width)
    {
        const double Infinity = double.PositiveInfinity, NaN = double.NaN;
        Assert.Equal([-Infinity, NaN, Infinity, NaN, 0], Apply(width, Operation.Log, [0, -1, Infinity, NaN, 1]));
        Assert.Equal([0, 0, Infinity, Infinity, NaN, 1], Apply(width, Operation.Exp, [-Infinity, -800, 800, Infinity, NaN, 0]));
        Assert.Equal([NaN, NaN, NaN, 0], Apply(width, Operation.Sin, [Infinity, NaN, 2e8, 0]));
    }

    [Theory, MemberData(nameof(Widths))]
    public void Transpose_swaps_rows_and_lanes(int width) => LaneWidths.Run(width, new Transposing());

    private static double Ulp(double value) => Math.BitIncrement(Math.Abs(value)) - Math.Abs(value);

    private static double[] Sample(double low, double high)
    {
        var random = new Random(1);
        return [.. Enumerable.Range(0, 20_000).Select(_ => low + (high - low) * random.NextDouble())];
    }

    private static double Error(
        int width, Operation operation, Func<double, double> exact, double[] inputs, Func<double, double> unit) =>
        inputs.Zip(Apply(width, operation, inputs), (x, y) => Math.Abs(y - exact(x)) / unit(exact(x))).Aggregate(Math.Max);

    private static double[] Apply(int width, Operation operation, double[] inputs)
    {
        var work = new Applying(operation, [.. inputs]);
        LaneWidths.Run(width, work);
        return work.Values;
    }

    private sealed record Applying(Operation Operation, double[] Values) : ILaneWork
    {
        public void Run<T>() where T : unmanaged, ILane<T>
        {
            for (var i = 0; i < Values.Length; i++)
            {
                T x = Values[i];
                T y = Operation switch
                {
                    Operation.Log => Elementary<T>.Log(x),
                    Operation.Exp => Elementary<T>.Exp(x),
                    Operation.Sin => Elementary<T>.Sin(x),
                    _ => Elementary<T>.Cos(x),
                };
                Values[i] = T.Element(y, i % T.Width);
            }
        }
    }

    private sealed class Transposing : ILaneWork
    {
        public void Run<T>() where T : unmanaged, ILane<T>
        {
            T[] square = [.. Enumerable.Range(0, T.Width).Select(row => T.Indices + 10 * row)], byElements = [.. square];
            T.Transpose(ref square[0]);
            LaneLogic.TransposeByElements(ref byElements[0]);
            foreach (var (row, lane) in Enumerable.Range(0, T.Width * T.Width).Select(cell => Math.DivRem(cell, T.Width)))
            {
                Assert.Equal(10 * lane + row, T.Element(square[row], lane));
                Assert.Equal(10 * lane + row, T.Element(byElements[row], lane));
            }
        }
    }
}
