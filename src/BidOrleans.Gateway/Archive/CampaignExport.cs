using System.Text.Json;
using System.Text.Json.Serialization;
using BidOrleans.Gateway.Http;
using BidOrleans.Log;
using BidOrleans.Messages;

namespace BidOrleans.Gateway.Archive;

/// <summary>
/// Writes an export. The campaign may go on meanwhile, and the export holds every outcome that was acknowledged
/// when it began. If any part has gone, the response is broken off before its last line, so that it cannot pass for whole.
/// </summary>
internal sealed class CampaignExport(ArchiveChannel archive, Stream output, CancellationToken cancellation)
{
    private static readonly JsonSerializerOptions Writing = new(WireJson.Strict<ArchiveLine>().Options)
    {
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
    };

    private static readonly byte[] LineEnd = "\n"u8.ToArray();

    private long batches;
    private LogBatch? last;

    public async Task WriteAsync()
    {
        var campaign = await archive.ExportAsync();
        await WriteLineAsync(
            new()
            {
                Format = Wire.ExportFormat,
                Version = ArchiveLine.FormatVersion,
                Campaign = campaign,
            }
        );
        await WriteLogAsync(campaign);
        await WriteRememberedAsync(campaign);
        if (last is not null)
            await WriteBatchAsync(last.Headers() with { Books = campaign.Books });
        await WriteLineAsync(new() { Batches = batches });
    }

    private static Problem Gone() =>
        new(409, "The campaign was deleted, or its log was freed, while it was being exported.");

    private async Task WriteLogAsync(CampaignArchive campaign)
    {
        for (var position = campaign.LogStart; position < campaign.LogEnd; )
        {
            var page = await archive.ReadLogAsync(campaign, position) ?? throw Gone();
            await WriteBatchAsync(LogBatch.Decode(page.Batch) with { Books = [] });
            position = page.Next;
        }
    }

    private async Task WriteRememberedAsync(CampaignArchive campaign)
    {
        foreach (var file in campaign.OutcomeFiles)
        {
            var outcomes = await archive.ReadOutcomesAsync(campaign, file);
            await WriteBatchAsync(
                last!.Headers() with
                {
                    Remembered = KnownOutcome.FromBytes(outcomes ?? throw Gone()),
                }
            );
        }
    }

    private Task WriteBatchAsync(LogBatch batch)
    {
        batches++;
        last = batch;
        return WriteLineAsync(new() { Batch = ArchivedBatch.Of(batch) });
    }

    private async Task WriteLineAsync(ArchiveLine line)
    {
        await JsonSerializer.SerializeAsync(output, line, Writing, cancellation);
        await output.WriteAsync(LineEnd, cancellation);
    }
}
