using System.CommandLine.Help;

namespace Crt.Cli;

/// <summary>Wires the commands together, and turns every way of ending into a message and an exit code.</summary>
internal static class Program
{
    private const int Failure = 1, BadInput = 2;

    public static CancellationToken Cancellation => Interruption.Token;

    public static string Version => typeof(Program).Assembly.GetName().Version!.ToString(3);

    public static RootCommand Commands()
    {
        var root = new RootCommand("Analyze, simulate and design cluster-randomized trials.")
        {
            new AnalyzeCommand(), new DescribeCommand(), new SimulateCommand(), new PowerCommand(),
            new CompareCommand(), new GenerateCommand(), new ScenariosCommand(), new MergeCommand(),
            new ReproduceCommand(), new DevicesCommand(), new RandomizeCommand(),
        };
        root.Options.OfType<HelpOption>().Single().Action = new ShowHelp();
        root.Subcommands.ToList().ForEach(Parser.AddOptions);
        return root;
    }

    private static int Main(string[] arguments)
    {
        WindowsConsole.Prepare();
        if (!AddressSpace.Prepare())
        {
            AddressSpace.SayShortage();
            return BadInput;
        }

        Interruption.Listen();
        try
        {
            int code = Run(arguments.Length == 0 ? ["--help"] : arguments);
            Screen.Output.Flush();
            return code;
        }
        catch (Exception) when (Cancellation.IsCancellationRequested)
        {
            Screen.Say("Interrupted.");
            return Interruption.ExitCode;
        }
        catch (Exception exception) when (exception is ProblemException or BackendException)
        {
            Screen.Say($"error: {exception.Message}");
            return BadInput;
        }
        catch (Exception exception)
        {
            Screen.Say($"error: {Explain(exception)}");
            Screen.WriteError(Environment.GetEnvironmentVariable("CRT_DEBUG") is null ? "" : $"{exception}\n");
            return Failure;
        }
    }

    private static string Explain(Exception exception) => exception switch
    {
        OutOfMemoryException => "There is not enough memory for this input.",
        _ when AddressSpace.Shortage is { } shortage => $"{exception.GetBaseException().Message} {shortage}",
        IOException or UnauthorizedAccessException => exception.GetBaseException().Message,
        _ => $"{exception.GetType().Name}: {exception.Message} This is a bug in crt; CRT_DEBUG=1 shows where.",
    };

    private static int Run(string[] arguments)
    {
        var invocation = new InvocationConfiguration
        {
            EnableDefaultExceptionHandler = false,
            ProcessTerminationTimeout = null,
            Output = Screen.Output,
        };
        return Parser.Parse(Commands(), arguments).Invoke(invocation);
    }
}
