using Crt.Kernels;

namespace Crt;

/// <summary>The scenario language's functions and distributions, each in terms of the kernels' operations.</summary>
internal sealed class FunctionCall(
    Graph graph, string name, Node[] arguments, Extent extent, Func<string, ScenarioMistake> mistake)
{
    private static readonly Dictionary<string, (string Parameters, Func<FunctionCall, Node> Build)> Known = new()
    {
        ["abs"] = ("x", call => call.Plain(Operation.Abs)),
        ["sqrt"] = ("x", call => call.Plain(Operation.Sqrt)),
        ["exp"] = ("x", call => call.Plain(Operation.Exp)),
        ["log"] = ("x", call => call.Plain(Operation.Log)),
        ["sin"] = ("x", call => call.Plain(Operation.Sin)),
        ["cos"] = ("x", call => call.Plain(Operation.Cos)),
        ["round"] = ("x", call => call.Plain(Operation.Round)),
        ["logistic"] = ("x", call => call.Plain(Operation.Logistic)),
        ["min"] = ("a, b", call => call.Plain(Operation.Min)),
        ["max"] = ("a, b", call => call.Plain(Operation.Max)),
        ["mean"] = ("x", call => call.AcrossPopulation(Operation.Mean)),
        ["next"] = ("x", call => call.AcrossPopulation(Operation.Next)),
        ["normal"] = ("mean, sd", call => call.Normal()),
        ["uniform"] = ("a, b", call => call.Uniform()),
        ["uniform_int"] = ("a, b", call => call.UniformInteger()),
        ["bernoulli"] = ("p", call => call.Bernoulli()),
        ["binomial"] = ("n, p", call => call.Binomial()),
        ["gamma"] = ("shape, scale", call => call.Gamma()),
        ["poisson"] = ("mean", call => call.Poisson()),
        ["student_t"] = ("df", call => call.StudentT()),
    };

    public Node Build()
    {
        if (!Known.TryGetValue(name, out (string Parameters, Func<FunctionCall, Node> Build) function))
        {
            throw mistake($"there is no function '{name}'. {Spelling.Suggest(name, Known.Keys)}");
        }

        int expected = function.Parameters.Split(',').Length;
        return arguments.Length == expected
            ? function.Build(this)
            : throw mistake(
                $"{name}({function.Parameters}) takes {Names.Count(expected, "argument")}, not {arguments.Length}.");
    }

    private Node Plain(Operation operation) => graph.Apply(operation, arguments);

    private Node AcrossPopulation(Operation operation) => extent == Extent.Individual
        ? graph.AcrossPopulation(operation, arguments[0])
        : throw mistake($"{name}() looks at a cluster's individuals, so it belongs under [individual].");

    private Node Normal() => Stretch(
        Draw(Operation.Normal), Within(arguments[1], 0, double.MaxValue, "sd must not be negative"), arguments[0]);

    private Node Uniform() => Stretch(Draw(Operation.Uniform), Width(), arguments[0]);

    private Node UniformInteger()
    {
        Array.ForEach(arguments, RequireWhole);
        Node values = graph.Apply(Operation.Add, Width(), graph.Constant(1));
        Node draw = Draw(Operation.Uniform);
        Node lowest = graph.Apply(Operation.Subtract, arguments[0], graph.Constant(0.5));
        return graph.Apply(Operation.Round, Stretch(draw, values, lowest));
    }

    private Node Bernoulli() => graph.Apply(Operation.Less, Draw(Operation.Uniform), Probability(arguments[0]));

    private Node Binomial()
    {
        RequireWhole(arguments[0]);
        Node trials = Within(arguments[0], 0, 100_000, "n must be from 0 to 100,000");
        return Draw(Operation.Binomial, trials, Probability(arguments[1]));
    }

    private Node Gamma() => graph.Apply(
        Operation.Multiply, Draw(Operation.Gamma, Positive(arguments[0], "shape")), Positive(arguments[1], "scale"));

    private Node Poisson() =>
        Draw(Operation.Poisson, Within(arguments[0], 0, 1e9 - 1, "mean must be at least 0 and below 1e9"));

    /// <summary>A normal over the root of a chi-square divided by its degrees of freedom.</summary>
    private Node StudentT()
    {
        Node normal = Draw(Operation.Normal);
        Node shape = graph.Apply(Operation.Multiply, Positive(arguments[0], "df"), graph.Constant(0.5));
        Node precision = graph.Apply(Operation.Divide, shape, Draw(Operation.Gamma, shape));
        return graph.Apply(Operation.Multiply, normal, graph.Apply(Operation.Sqrt, precision));
    }

    private Node Draw(Operation operation, params Node[] parameters) => extent != Extent.Constant
        ? graph.Draw(operation, extent, parameters)
        : throw mistake($"this must be a number or an expression of parameters, so it cannot draw from {name}().");

    private Node Stretch(Node draw, Node scale, Node shift) =>
        graph.Apply(Operation.Add, graph.Apply(Operation.Multiply, draw, scale), shift);

    private Node Width() => Within(
        graph.Apply(Operation.Subtract, arguments[1], arguments[0]), 0, double.MaxValue, "b - a must not be negative");

    private Node Probability(Node p) => Within(p, 0, 1, "p must be from 0 to 1");

    private Node Positive(Node value, string what) => Within(value, 1e-300, double.MaxValue, $"{what} must be above 0");

    /// <summary>A constant is checked now. Anything else is checked as it is drawn, and fails its replicate.</summary>
    private Node Within(Node value, double low, double high, string rule) =>
        value.Range.Low >= low && value.Range.High <= high ? value
        : value.IsConstant ? throw mistake(Invariant($"in {name}(), {rule}; it is {value.Typical}."))
        : graph.Apply(Operation.Within, value, graph.Constant(low), graph.Constant(high));

    private void RequireWhole(Node value)
    {
        if (value is { IsConstant: true, IsWhole: false })
        {
            throw mistake(Invariant($"{name}() needs a whole number, not {value.Typical}."));
        }
    }
}
