using System.IO.Compression;
using System.Text;
using System.Xml;
using ExcelDataReader.Exceptions;

namespace Crt.IO;

/// <summary>
/// Says why a file cannot be read as a workbook. The library tells only by whatever exception its parser meets.
/// </summary>
internal static class WorkbookFaults
{
    /// <summary>Refuses an archive that is too large, or that holds something else.</summary>
    public static void CheckArchive(MemoryStream content, string name)
    {
        using (var archive = new ZipArchive(content, ZipArchiveMode.Read, leaveOpen: true))
        {
            Limits.Require(
                archive.Entries.Sum(entry => (double)entry.Length) <= FileLimits.WorkbookBytes,
                $"{name} unpacks to more than the limit for a workbook, {FileLimits.WorkbookBytes >> 20:N0} MiB. "
                    + $"Save the sheet as CSV.");
            if (!archive.Entries.Any(entry => entry.Name.StartsWith("workbook", StringComparison.OrdinalIgnoreCase)))
            {
                string what = archive.GetEntry("content.xml") is null
                    ? "a zip archive, but not an .xlsx workbook. Unpack it, or save the data as .xlsx or CSV."
                    : "an OpenDocument file, which is not read directly. Save it as .xlsx or CSV.";
                throw new ProblemException(Cause.InvalidFile, $"{name} is {what}");
            }
        }

        content.Position = 0;
    }

    public static ProblemException Explain(Exception exception, byte[] content, string name) =>
        new(Cause.InvalidFile, $"{name} {Why(exception, content)}");

    private static string Why(Exception exception, byte[] content)
    {
        // An OLE file names its streams in UTF-16.
        bool HasStream(string stream) => content.AsSpan().IndexOf(Encoding.Unicode.GetBytes(stream)) >= 0;
        bool zipped = content[0] == 'P';
        if (exception is InvalidPasswordException || (!zipped && HasStream("EncryptedPackage")))
        {
            return "is protected by a password. Save a copy without one.";
        }

        if (zipped && IsSound(content))
        {
            return "is a workbook, but holds something that this program cannot read. Save the sheet as CSV.";
        }

        if (!zipped && (HasStream("WordDocument") || HasStream("PowerPoint Document")))
        {
            return "is an Office document, but not a workbook. Save the data as .xlsx or CSV.";
        }

        return "cannot be read as an Excel workbook: it is damaged or cut short. "
            + "Copy it again, or save it again as .xlsx or CSV.";
    }

    private static bool IsXml(ZipArchiveEntry entry) => Path.GetExtension(entry.Name) is ".xml" or ".rels";

    /// <summary>Whether the archive unpacks, and its XML is well formed.</summary>
    private static bool IsSound(byte[] content)
    {
        try
        {
            using var archive = new ZipArchive(new MemoryStream(content), ZipArchiveMode.Read);
            foreach (ZipArchiveEntry entry in archive.Entries.Where(IsXml))
            {
                using Stream part = entry.Open();
                using var xml = XmlReader.Create(part);
                while (xml.Read())
                {
                }
            }

            return true;
        }
        catch (Exception exception)
            when (exception is InvalidDataException or XmlException or IOException or NotSupportedException)
        {
            return false;
        }
    }
}
