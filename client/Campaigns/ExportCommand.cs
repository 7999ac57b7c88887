using System.IO.Compression;
using System.Text;
using BidOrleans.Evaluation.Logs;
using BidOrleans.Gateway;

namespace BidOrleans.Cli.Campaigns;

internal static class ExportCommand
{
    private const string StandardOutput = "-";

    public static Command Create()
    {
        var path = new Argument<string>("FILE")
        {
            Description = "Where to write; a name that ends in .gz is gzipped. Default: standard output.",
            DefaultValueFactory = _ => StandardOutput,
        };
        var force = Flags.Switch("--force", "Replace FILE even if it is not an export.");
        var command = new ExampleCommand(
            "export",
            "Write a campaign's settings, model and retained observations, for import into any store.",
            "campaign export spring-sale spring-sale.jsonl.gz"
        )
        {
            path,
            force,
        };
        return CampaignCommand.OnOne(command, call =>
            ExportAsync(call, call.Given.GetRequiredValue(path), call.Given.GetValue(force))
        );
    }

    public static bool IsExport(LogFile file) =>
        file.StartsWith(Encoding.UTF8.GetBytes($"{{\"format\":\"{Wire.ExportFormat}\""));

    private static async Task ExportAsync(CampaignCall call, string name, bool isForced)
    {
        if (!isForced && HoldsSomethingElse(name))
        {
            throw new UsageException(
                $"{name} exists and is not an export. Choose another name, or give --force to replace it."
            );
        }

        using var file = OutputFile.Stage("FILE", name)!;
        using var response = await call.Api.SendAsync(
            HttpMethod.Get,
            $"{call.Path}/export",
            body: null,
            call.Cancellation
        );
        var isZipped = name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase);
        await using (
            var zipped = isZipped ? new GZipStream(file.Stream, CompressionLevel.Fastest, leaveOpen: true) : null
        )
        {
            await response.Content.CopyToAsync(zipped ?? file.Stream, call.Cancellation);
        }

        file.Commit();
        if (name != StandardOutput)
            call.Say(new { Exported = call.Id, File = name }, $"Exported {call.Id} to {name}.");
    }

    private static bool HoldsSomethingElse(string name)
    {
        if (OutputFile.IsDevice(name) || !File.Exists(name) || new FileInfo(name).Length == 0)
            return false;
        using var existing = LogFile.Open(name);
        return !IsExport(existing);
    }
}
