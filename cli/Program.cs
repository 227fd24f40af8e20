using System.CommandLine.Parsing;
using System.Runtime.InteropServices;

namespace Crt.Cli;

/// <summary>Wires the commands together, and turns every way of ending into a message and an exit code.</summary>
internal static class Program
{
    private const int Failure = 1, BadInput = 2, Interrupted = 130;

    private static readonly CancellationTokenSource Stopping = new();

    public static CancellationToken Cancellation => Stopping.Token;

    public static string Version => typeof(Program).Assembly.GetName().Version!.ToString(3);

    private static int Main(string[] arguments)
    {
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        try
        {
            int code = Run(arguments.Length == 0 ? ["--help"] : arguments);
            Screen.Output.Flush();
            return code;
        }
        catch (Exception) when (Stopping.IsCancellationRequested)
        {
            Screen.Say("Interrupted.");
            return Interrupted;
        }
        catch (Exception exception) when (exception is ProblemException or BackendException)
        {
            Screen.Say($"error: {exception.Message}");
            return BadInput;
        }
        catch (Exception exception)
        {
            Screen.Say(exception is OutOfMemoryException ? "error: There is not enough memory for this input."
                : exception is IOException or UnauthorizedAccessException ? $"error: {exception.GetBaseException().Message}"
                : $"error: {exception.GetType().Name}: {exception.Message} This is a bug in crt; CRT_DEBUG=1 shows where.");
            Screen.WriteError(Environment.GetEnvironmentVariable("CRT_DEBUG") is null ? "" : $"{exception}\n");
            return Failure;
        }
    }

    private static int Run(string[] arguments)
    {
        var root = new RootCommand("Analyze, simulate and design cluster-randomized trials.")
        {
            new AnalyzeCommand(), new DescribeCommand(), new SimulateCommand(), new PowerCommand(), new CompareCommand(),
            new GenerateCommand(), new ScenariosCommand(), new MergeCommand(), new ReproduceCommand(), new DevicesCommand(),
        };

        // A column's name may start with '@', which would otherwise name a response file.
        ParseResult parsed = root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
        if (parsed.Errors.Count == 0)
        {
            return parsed.Invoke(new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null });
        }

        Command command = parsed.CommandResult.Command;
        string? unknown = parsed.CommandResult.Children.OfType<ArgumentResult>().SelectMany(argument => argument.Tokens).Select(token => token.Value)
            .Where(token => token.StartsWith("--", StringComparison.Ordinal)).Concat(parsed.UnmatchedTokens).FirstOrDefault();
        string message =
            unknown is not null && command == root
                ? $"There is no command '{unknown}'. {Spelling.Suggest(unknown, root.Subcommands.Select(known => known.Name))}"
            : unknown?.StartsWith('-') == true
                ? $"crt {command.Name} has no option '{unknown}'. {Hint(unknown.Split('=')[0], command)}"
            : parsed.Errors[0].SymbolResult is ArgumentResult { Tokens.Count: 0 } absent
                ? $"crt {command.Name} needs a {absent.Argument.Name}."
            : string.Join(" ", parsed.Errors.Select(error => error.Message));
        throw new ProblemException(Cause.InvalidOption, $"{message} See crt {(command == root ? "" : command.Name + " ")}--help.");
    }

    /// <summary>What other programs call an option may be spelled nothing like ours, or mean its complement.</summary>
    private static string Hint(string unknown, Command command)
    {
        string[] known = [.. command.Options.Select(option => option.Name)];
        (string Option, string Advice) meant = unknown.TrimStart('-').ToLowerInvariant() switch
        {
            "alpha" or "sig-level" or "sig.level" or "significance" =>
                ("--level", "Give the confidence level, which is 1 - alpha: --level 0.95 for an alpha of 0.05."),
            "power" or "beta" => ("--target", "Give the power to reach as --target 0.8, with --solve."),
            "reps" or "nsim" => ("--replicates", "Did you mean '--replicates'?"),
            _ => ("", ""),
        };
        return known.Contains(meant.Option) ? meant.Advice : Spelling.Suggest(unknown, known);
    }

    /// <summary>Work that cannot look at the token, such as a blocked read, gets a moment and is then cut off.</summary>
    private static void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        Stopping.Cancel();
        Task.Delay(TimeSpan.FromSeconds(0.7)).ContinueWith(_ =>
        {
            AtomicFile.AbandonAll();
            Screen.WriteError(Console.IsErrorRedirected ? "" : "\e[?25h\n");
            Screen.Say("Interrupted.");
            Environment.Exit(Interrupted);
        }, TaskScheduler.Default);
    }
}
