using System.Text;
using System.Text.RegularExpressions;

namespace Crt.Tests.Devices;

/// <summary>
/// Translates the PTX that ILGPU emits into C, an instruction at a time, so that its logic can be run. Every register
/// holds 64 raw bits. An instruction that is not listed fails the test, and a misaligned access fails the launch.
/// To count, define the macros MOVED(address, bytes, is_store) and COMPUTED ahead of the text.
/// </summary>
internal static partial class PtxAsC
{
    private const string Header = """
        #include <math.h>
        #include <stdint.h>
        #include <string.h>
        typedef uint64_t u64; typedef int64_t s64; typedef uint32_t u32; typedef int32_t s32;
        static u64 ctaid_x, ntid_x, tid_x, misaligned;
        #define f64(x) (((union { u64 bits; double real; }){ .bits = (x) }).real)
        #define raw(x) (((union { u64 bits; double real; }){ .real = (x) }).bits)
        #define u64(x) ((u64)(x))
        #define s64(x) ((s64)(x))
        #define u32(x) ((u32)(x))
        #define s32(x) ((s32)(x))
        #ifndef MOVED
        #define MOVED(address, bytes, is_store)
        #define COMPUTED
        #endif

        """;

    private static readonly Dictionary<string, string> Operators = new()
    {
        ["add"] = "+",
        ["sub"] = "-",
        ["mul"] = "*",
        ["div"] = "/",
        ["rem"] = "%",
        ["and"] = "&",
        ["or"] = "|",
        ["xor"] = "^",
        ["shl"] = "<<",
        ["shr"] = ">>",
        ["eq"] = "==",
        ["ne"] = "!=",
        ["lt"] = "<",
        ["le"] = "<=",
        ["gt"] = ">",
        ["ge"] = ">=",
        ["lo"] = "<",
        ["ls"] = "<=",
        ["hi"] = ">",
        ["hs"] = ">=",
    };

    /// <summary>
    /// The names of the functions with bodies, in order. Within the Nth, from 0, the constant <c>stage</c> is N.
    /// </summary>
    public static string[] Functions(string ptx) =>
        [.. Function().Matches(Comment().Replace(ptx, "")).Where(HasBody).Select(function => function.Groups["name"].Value)];

    /// <summary>
    /// C that exports <c>int run_KERNEL(char **parameters, int groups, int group_size)</c>, which runs the threads one
    /// after another and is 0 unless an access was misaligned.
    /// </summary>
    public static string Of(string ptx, string kernel)
    {
        ptx = Comment().Replace(ptx, "");
        var c = new StringBuilder(Header);
        var marked = Function().Replace(ptx, function => $"`{Signature(function)}`");
        var (targets, stage, previous) = ("", 0, "");
        var functions = marked[marked.IndexOf('`', StringComparison.Ordinal)..];
        foreach (var statement in Statement().Matches(functions).Select(match => match.Value.Trim()))
        {
            targets = statement.StartsWith(".branchtargets", StringComparison.Ordinal) ? statement : targets;
            c.AppendLine(
                statement == "{" && previous.StartsWith('`') ? $"{{ enum {{ stage = {stage++} }};"
                : statement is "{" or "}" or ";" ? statement
                : statement[0] == '`' ? statement.Trim('`')
                : statement[^1] == ':' ? statement + ";"
                : Translate(statement[..^1], targets));
            previous = statement;
        }

        var entry = Function().Matches(ptx).Single(function => function.Groups["kind"].Value == "entry");
        var name = entry.Groups["name"].Value;
        var arguments = string.Join(", ", Parameters(entry).Select((_, index) => $"parameters[{index}]"));
        return $$"""
            {{c}}
            int run_{{kernel}}(char **parameters, int groups, int group_size) {
                misaligned = 0;
                ntid_x = group_size;
                for (ctaid_x = 0; ctaid_x < groups; ctaid_x++)
                    for (tid_x = 0; tid_x < ntid_x; tid_x++) {{name}}({{arguments}});
                return misaligned != 0;
            }
            """;
    }

    private static bool HasBody(Match function) => function.Groups["body"].Success;

    private static IEnumerable<string> Parameters(Match function) =>
        ParameterName().Matches($"{function.Groups["result"]},{function.Groups["parameters"]},").Select(name => name.Value);

    private static string Signature(Match function) =>
        $"static void {function.Groups["name"]}({string.Join(", ", Parameters(function).Select(name => "char *" + name))})";

    private static string Translate(string statement, string targets)
    {
        if (statement[0] == '@')
        {
            var guarded = statement.Split([' ', '\t'], 2);
            var condition = guarded[0][1..].Replace("%", "", StringComparison.Ordinal);
            return $"if ({condition}) {{ {Translate(guarded[1].Trim(), targets)} }}";
        }

        var words = statement.Split(" \t\r\n,(){}".ToCharArray(), StringSplitOptions.RemoveEmptyEntries);
        var (op, x) = (words[0].Split('.'), Array.ConvertAll(words[1..], Operand));
        var type = op[^1].Replace('b', 'u').Replace("pred", "u32", StringComparison.Ordinal);
        string Typed(int index) => $"{type}({x[index]})";
        string Assign(string value) => $"{x[0]} = {(type == "f64" ? "raw" : type.Replace('s', 'u'))}({value});";
        var counted = op is ["add" or "sub" or "mul" or "div" or "sqrt" or "rcp", .., "f64"] ? "COMPUTED " : "";
        return counted + op switch
        {
            ["", "reg"] => Declaration(Registers().Match(statement)),
            ["", "local" or "param"] =>
                $"_Alignas({(words[1] == ".align" ? words[2] : "8")}) char {words[^1]}{(words[^1].Contains('[') ? "" : "[8]")};",
            ["", "branchtargets"] => "",
            ["brx", ..] => $"switch ({x[0]}) {{ {Cases(targets)}}}",
            ["bra", ..] => $"goto {words[1]};",
            ["ret"] => "return;",
            ["call", ..] => words[1] == "callRetVal"
                ? $"{words[2]}({string.Join(", ", words[3..].Prepend(words[1]))});"
                : $"{words[1]}({string.Join(", ", words[2..])});",
            ["ld", ..] => Access(x[^1], x[..^1], op, (cell, register) => $"{register} = {cell};"),
            ["st", ..] => Access(x[0], x[1..], op, (cell, value) => $"{cell} = {value};"),
            ["mov" or "cvta", ..] => Assign(Typed(1)),
            ["selp", _] => Assign($"{x[3]} ? {Typed(1)} : {Typed(2)}"),
            ["setp", var test, "f64"] =>
                $"{x[0]} = isunordered({Typed(1)}, {Typed(2)}) ? {(test.EndsWith('u') ? 1 : 0)} "
                    + $": {Typed(1)} {Operators[test[..2]]} {Typed(2)};",
            ["setp", var test, .. var rest] =>
                $"{x[0]} = ({Typed(1)} {Operators[test]} {Typed(2)}){(rest.Length > 1 ? $" {Operators[rest[0]]} {x[3]}" : "")};",
            ["cvt", "rmi", "f64", "f64"] => Assign($"floor({Typed(1)})"),
            ["cvt", "rn", "f64", _] => $"{x[0]} = raw({Typed(1)});",
            ["cvt", "rzi", "s32", "f64"] => $"{x[0]} = u32(s32({Typed(1)}));",
            ["cvt", "s64", "s32"] => $"{x[0]} = s64({Typed(1)});",
            ["mul", "wide", "u32"] => $"{x[0]} = u64({Typed(1)}) * {Typed(2)};",
            ["mad", "lo", _] => Assign($"{Typed(1)} * {Typed(2)} + {Typed(3)}"),
            ["sqrt", "rn", _] => Assign($"sqrt({Typed(1)})"),
            ["rcp", "rn", _] => Assign($"1 / {Typed(1)}"),
            ["abs", "f64"] => Assign($"fabs({Typed(1)})"),
            ["neg", _] => Assign($"-{Typed(1)}"),
            ["not", "pred"] => Assign($"!{x[1]}"),
            [_, _] or [_, "lo" or "rn", _] when Operators.TryGetValue(op[0], out var symbol) =>
                Assign($"{Typed(1)} {symbol} {Typed(2)}"),
            _ => throw new NotSupportedException($"PTX that the translator does not know: {statement}"),
        };
    }

    private static string Declaration(Match registers)
    {
        var names = Enumerable.Range(0, int.Parse(registers.Groups[2].Value, null)).Select(n => $"{registers.Groups[1]}{n}");
        return $"u64 {string.Join(", ", names)};";
    }

    private static string Cases(string targets) =>
        string.Concat(Label().Matches(targets).Select((label, index) => $"case {index}: goto {label}; "));

    private static string Access(string address, string[] values, string[] op, Func<string, string, string> move)
    {
        var bits = int.Parse(op[^1][1..], null);
        var bytes = values.Length * bits / 8;
        return $"misaligned |= {address} % {bytes}; MOVED({address}, {bytes}, {(op[0] == "st" ? 1 : 0)}) "
            + string.Concat(values.Select((value, index) => move($"((u{bits} *){address})[{index}]", value)));
    }

    private static string Operand(string word) =>
        word[0] == '[' ? $"({string.Join(" + ", word[1..^1].Split('+').Select(Operand))})"
        : word[0] == '%' ? word[1..].Replace('.', '_')
        : word.StartsWith("0d", StringComparison.Ordinal) ? $"0x{word[2..]}ull"
        : $"u64({word}{(char.IsDigit(word[0]) ? "ull" : "")})";

    [GeneratedRegex(@"//.*")]
    private static partial Regex Comment();

    [GeneratedRegex(@"\.visible \.(?<kind>func|entry)\s*(\((?<result>[^)]*)\))?\s*"
        + @"(?<name>\w+)\((?<parameters>[^)]*)\)(?=\s*(?<body>\{)?)")]
    private static partial Regex Function();

    [GeneratedRegex(@"\w+(?=(\[\d+\])?\s*,)")]
    private static partial Regex ParameterName();

    [GeneratedRegex(@"\G\s*(`[^`]*`|[{};]|\w+:|[^;]+;)")]
    private static partial Regex Statement();

    [GeneratedRegex(@"%(\w+)<(\d+)>")]
    private static partial Regex Registers();

    [GeneratedRegex(@"L_\w+")]
    private static partial Regex Label();
}
