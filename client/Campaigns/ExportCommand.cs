using System.IO.Compression;

namespace BidOrleans.Cli.Campaigns;

internal static class ExportCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("FILE")
        {
            Description = "Where to write; a name that ends in .gz is gzipped. Default: standard output.",
            DefaultValueFactory = _ => "-",
        };
        var command = new ExampleCommand(
            "export",
            "Write a campaign's settings, model and retained observations, for import into any store.",
            "campaign export spring-sale spring-sale.jsonl.gz"
        )
        {
            path,
        };
        return CampaignCommand.OnOne(command, async call =>
        {
            var name = call.Given.GetRequiredValue(path);
            using var file = OutputFile.Stage("FILE", name)!;
            using var response = await call.Api.SendAsync(
                HttpMethod.Get,
                $"{call.Path}/export",
                null,
                call.Cancellation
            );
            await using (
                var zipped = name.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
                    ? new GZipStream(file.Stream, CompressionLevel.Fastest, leaveOpen: true)
                    : null
            )
            {
                await response.Content.CopyToAsync(zipped ?? file.Stream, call.Cancellation);
            }

            file.Commit();
            if (name != "-")
                call.Say(new { Exported = call.Id, File = name }, $"Exported {call.Id} to {name}.");
        });
    }
}
