using System.Globalization;
using Crt.Kernels;

namespace Crt;

/// <summary>
/// Parses one expression into the graph, by recursive descent. From loosest to tightest: comparisons, + and -, * and /,
/// the sign, and ^, which groups to the right.
/// </summary>
/// <param name="graph">Receives the nodes.</param>
/// <param name="key">Where the expression stands, for messages.</param>
/// <param name="text">The expression.</param>
/// <param name="extent">How often its draws are made; constant if it may have none.</param>
/// <param name="resolve">Finds a name's node, or throws the mistake made by its second argument.</param>
internal sealed class ExpressionParser(
    Graph graph, string key, string text, Extent extent, Func<string, Func<string, ScenarioMistake>, Node> resolve)
{
    private static readonly string[] Comparisons = ["<=", ">=", "==", "!=", "<", ">"];
    private int position, depth;

    private char Next
    {
        get
        {
            while (position < text.Length && char.IsWhiteSpace(text[position]))
            {
                position++;
            }

            return position < text.Length ? text[position] : '\0';
        }
    }

    public static bool IsName(string name) => name.Length > 0 && !char.IsDigit(name[0]) && name.All(IsNamePart);

    public Node Parse()
    {
        if (text.Length > Limits.ExpressionLength)
        {
            throw PastLimit(0, Invariant(
                $"the expression is longer than the limit of {Limits.ExpressionLength:N0} characters. "
                    + $"Split it into variables."));
        }

        if (text.AsSpan().IndexOfAny("\u2013\u2014\u2212\u00D7\u00B7") is >= 0 and int typeset)
        {
            throw Mistake(typeset, $"'{text[typeset]}' is a typeset sign. Write - to subtract and * to multiply.");
        }

        Node value = Comparison();
        _ = Next;
        if (position < text.Length)
        {
            throw Mistake(position, Next == '='
                ? "unexpected '='. A comparison is written '=='."
                : $"unexpected '{Next}'. An operator is missing, or a bracket is unmatched.");
        }

        return graph.Nodes.Count <= Limits.Operations && graph.Draws <= Limits.Draws
            ? value
            : throw PastLimit(0, Invariant(
                $"the scenario is past the limit of {Limits.Operations:N0} operations or {Limits.Draws:N0} draws."));
    }

    private static bool IsNamePart(char letter) => char.IsLetterOrDigit(letter) || letter == '_';

    private Node Comparison()
    {
        Node left = Sum();
        string? symbol = Array.Find(Comparisons, Take);
        if (symbol is null)
        {
            return left;
        }

        Node right = Sum();
        int at = position;
        if (Array.Exists(Comparisons, Take))
        {
            throw Mistake(at, "comparisons do not chain. Write (a < x) * (x < b).");
        }

        return symbol switch
        {
            "<" => graph.Apply(Operation.Less, left, right),
            ">" => graph.Apply(Operation.Less, right, left),
            "<=" => graph.Apply(Operation.LessOrEqual, left, right),
            ">=" => graph.Apply(Operation.LessOrEqual, right, left),
            _ => graph.Apply(symbol == "==" ? Operation.Equal : Operation.NotEqual, left, right),
        };
    }

    private Node Sum() => Chain(Product, '+', Operation.Add, '-', Operation.Subtract);

    private Node Product() => Chain(Signed, '*', Operation.Multiply, '/', Operation.Divide);

    private Node Chain(Func<Node> operand, char first, Operation ifFirst, char second, Operation ifSecond)
    {
        Node value = operand();
        while (Next == first || Next == second)
        {
            int at = position++;
            value = Finite(at, graph.Apply(text[at] == first ? ifFirst : ifSecond, value, operand()));
        }

        return value;
    }

    /// <summary>Every level of nesting passes through here.</summary>
    private Node Signed()
    {
        if (++depth > Limits.ExpressionDepth)
        {
            throw PastLimit(position, Invariant(
                $"the expression is nested deeper than the limit of {Limits.ExpressionDepth}. "
                    + $"Split it into variables."));
        }

        Node value =
            Take("-") ? graph.Apply(Operation.Multiply, Signed(), graph.Constant(-1))
            : Take("+") ? Signed()
            : Power();
        depth--;
        return value;
    }

    private Node Power()
    {
        Node value = Atom();
        return Take("^") ? Finite(position - 1, graph.Apply(Operation.Power, value, Signed())) : value;
    }

    private Node Atom()
    {
        if (Take("("))
        {
            Node inner = Comparison();
            return Take(")") ? inner : throw Mistake(position, "expected ')'.");
        }

        int start = position;
        if (char.IsAsciiDigit(Next) || Next == '.')
        {
            return Number();
        }

        while (position < text.Length && IsNamePart(text[position]))
        {
            position++;
        }

        string name = text[start..position];
        if (name.Length == 0)
        {
            throw Mistake(start, start == text.Length
                ? "the expression ends where a number, a name or '(' is needed."
                : $"expected a number, a name or '(', not '{Next}'.");
        }

        if (!Take("("))
        {
            return resolve(name, message => Mistake(start, message));
        }

        List<Node> arguments = [];
        while (arguments.Count == 0 ? Next != ')' : Take(","))
        {
            arguments.Add(Comparison());
        }

        if (!Take(")"))
        {
            throw Mistake(position, $"expected ',' or the ')' that closes {name}(.");
        }

        var call = new FunctionCall(graph, name, [.. arguments], extent, message => Mistake(start, message));
        return Finite(start, call.Build());
    }

    private Node Number()
    {
        int start = position;
        bool IsExponentSign(int at) => text[at] is '+' or '-' && text[at - 1] is 'e' or 'E';
        bool IsNumberPart(int at) => IsNamePart(text[at]) || text[at] == '.' || IsExponentSign(at);
        while (position < text.Length && IsNumberPart(position))
        {
            position++;
        }

        string written = text[start..position];
        return double.TryParse(written, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? Finite(start, graph.Constant(value))
            : throw Mistake(start, $"'{written}' is not a number. A product needs its '*'.");
    }

    private bool Take(string symbol)
    {
        bool found = Next == symbol[0] && text.AsSpan(position).StartsWith(symbol);
        position += found ? symbol.Length : 0;
        return found;
    }

    private Node Finite(int at, Node node) => !node.IsConstant || double.IsFinite(node.Typical)
        ? node
        : throw Mistake(
            at, "this is not a finite number. Look for a division by zero, or the log or root of a negative number.");

    private ScenarioMistake Mistake(int at, string message) => new(key, at, message);

    private ScenarioMistake PastLimit(int at, string message) => new(key, at, message, Cause.LimitExceeded);
}
