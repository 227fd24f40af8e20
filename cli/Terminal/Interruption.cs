using System.Runtime.InteropServices;

namespace Crt.Cli;

/// <summary>
/// Turns the signals that ask a program to end into a cancellation, and sees that no unfinished file is left.
/// </summary>
internal static class Interruption
{
    public const int ExitCode = 130;

    /// <summary>SIGXFSZ. Unless it is caught it ends the process, where otherwise the write fails and can be reported.</summary>
    private const PosixSignal FileTooLarge = (PosixSignal)25;

    private static readonly CancellationTokenSource Stopping = new();

    /// <summary>
    /// These last as long as the process. The runtime hands a signal over on another thread, perhaps after the command
    /// has finished, and one that finds no handler then ends the process with the wrong exit code.
    /// </summary>
    private static readonly List<PosixSignalRegistration> Registrations = [];

    public static CancellationToken Token => Stopping.Token;

    // On Windows SIGQUIT stands for Ctrl-Break, SIGHUP for closing the window and SIGTERM for shutting down.
    // The last two cannot be put off there.
    public static void Listen()
    {
        bool windows = OperatingSystem.IsWindows();
        Registrations.AddRange(
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop),
            PosixSignalRegistration.Create(windows ? PosixSignal.SIGQUIT : PosixSignal.SIGTERM, Stop),
            PosixSignalRegistration.Create(windows ? PosixSignal.SIGTERM : PosixSignal.SIGQUIT, Abandon),
            PosixSignalRegistration.Create(PosixSignal.SIGHUP, Abandon),
            .. windows ? [] : new[] { PosixSignalRegistration.Create(FileTooLarge, signal => signal.Cancel = true) },
        ]);
    }

    /// <summary>
    /// Work that cannot look at the token, such as a blocked read, gets a moment and is then cut off.
    /// </summary>
    private static void Stop(PosixSignalContext signal)
    {
        signal.Cancel = true;
        Stopping.Cancel();
        Task.Delay(TimeSpan.FromSeconds(0.7)).ContinueWith(_ =>
        {
            AtomicFile.AbandonAll();
            ProgressBar.Abandon();
            Screen.Say("Interrupted.");
            Environment.Exit(ExitCode);
        }, TaskScheduler.Default);
    }

    /// <summary>The system ends the process as soon as this returns.</summary>
    private static void Abandon(PosixSignalContext signal) => AtomicFile.AbandonAll();
}
