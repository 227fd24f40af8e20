using System.Text;

namespace Crt.Cli;

/// <summary>
/// A Windows console reads bytes in its code page, which would garble "sigma²". It is given UTF-16 instead, which
/// leaves the code page as it was for the programs that follow. Files and pipes get UTF-8, as on any system.
/// </summary>
internal static class WindowsConsole
{
    /// <summary>Comes before anything is written.</summary>
    public static void Prepare()
    {
        if (!OperatingSystem.IsWindows())
        {
            return;
        }

        Console.OutputEncoding = Encoding.Unicode;
        if (Console.IsErrorRedirected)
        {
            var error = new StreamWriter(Console.OpenStandardError(), new UTF8Encoding(false)) { AutoFlush = true };
            Console.SetError(error);
        }
    }

    public static Encoding OutputEncoding() =>
        OperatingSystem.IsWindows() && !Console.IsOutputRedirected
            ? new UnicodeEncoding(bigEndian: false, byteOrderMark: false)
            : new UTF8Encoding(false);
}
