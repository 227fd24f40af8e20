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

        var invocation = new InvocationConfiguration { EnableDefaultExceptionHandler = false, ProcessTerminationTimeout = null };
        return Arguments.Parse(root, arguments).Invoke(invocation);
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
