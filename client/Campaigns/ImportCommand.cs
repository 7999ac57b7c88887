using BidOrleans.Evaluation.Logs;

namespace BidOrleans.Cli.Campaigns;

internal sealed class ImportCommand
{
    private readonly Argument<string[]> paths = LogFiles.Argument(
        "FILE",
        "A log with value, bid, won and, if known, min_to_win; or an export."
    );
    private readonly LogFlags reading = new();
    private readonly Option<bool> dryRun = Flags.Switch(
        "--dry-run",
        "Check the log and say what would be imported, but send no row."
    );
    private readonly Option<bool> force = Flags.Switch(
        "--force",
        "Import a log even if it seems to be in another unit, or to have only wins or only losses."
    );
    private readonly Option<string?> splitBy = Flags.Text(
        "--split-by",
        "COLUMN",
        "Send each row to the campaign ID-VALUE, by its value in a column. If ID has {} in it, the value goes there."
    );
    private readonly Option<bool> create = Flags.Switch(
        "--create",
        "Create each campaign that does not exist, with the default settings and any --currency and --cpm."
    );

    private readonly Option<bool> paused = Flags.Switch(
        "--paused",
        "Restore an export paused even if it has no budget."
    );

    public static Command Create()
    {
        var import = new ImportCommand();
        import.splitBy.Aliases.Add("--by");
        var command = new ExampleCommand(
            "import",
            "Warm a campaign up from past bids, or create one from an export. Importing a file twice counts it once, as it does an auction id that two files share.",
            "campaign import spring-sale past-bids.csv --category site_id --dry-run",
            "campaign import spring-sale bids.csv --wins wins.csv --value 'pctr*cpc_goal*1000' --cpm",
            "campaign import 'line-{}' logs/ --split-by campaign_id --create --cpm",
            "campaign import spring-sale spring-sale.jsonl.gz"
        )
        {
            import.paths,
        };
        command.With([
            .. import.reading.All,
            import.splitBy,
            import.create,
            import.paused,
            import.dryRun,
            import.force,
        ]);
        return CampaignCommand.OnOne(command, import.RunAsync, isPattern: given =>
            given.GetValue(import.splitBy) is not null
        );
    }

    private async Task RunAsync(CampaignCall call)
    {
        using var files = new OpenLog(call.Given, paths, reading);
        if (files.Bids.Any(ExportCommand.IsExport))
        {
            await RestoreAsync(call, files.Bids);
            return;
        }

        if (call.Given.GetValue(paused))
            throw new UsageException("--paused is for an export. To stop a campaign's bids, use 'campaign pause'.");
        using var plan = new ImportPlan(call.Id, isSplit: call.Given.GetValue(splitBy) is not null);
        var options = reading.ToOptions(call.Given) with
        {
            IsImport = true,
            GroupBy = call.Given.GetValue(splitBy),
            Dropped = plan.Add,
            Cancellation = call.Cancellation,
        };
        var log = files.Read(options, row => plan.PartOf(row).Add(row));
        var sender = new ImportSender(call.Api, call.Given.GetValue(reading.Cpm), call.Cancellation);
        var missing = await CheckAsync(call, log, plan, sender);
        if (call.Given.GetValue(dryRun))
        {
            var unsent = plan.Parts.Where(part => !part.IsThere).Sum(part => part.RowsToSend);
            Report(call, log, plan, accepted: unsent, repeats: null);
            return;
        }

        foreach (var id in missing)
        {
            await call.Api.AskAsync<CampaignStatus>(
                HttpMethod.Put,
                $"/{id}",
                GatewayApi.Body(SettingsOfNew(call.Given)),
                call.Cancellation
            );
        }

        var (accepted, repeats) = await Terminal.WithProgressAsync("import", log.Count, progress =>
            sender.SendAsync(log, plan, progress)
        );
        Report(call, log, plan, accepted, repeats);
    }

    /// <summary>What the flags say of the log's prices holds for a campaign that is made for it.</summary>
    private Dictionary<string, object> SettingsOfNew(ParseResult given)
    {
        Dictionary<string, object> settings = [];
        if (reading.Currency(given) is { } currency)
            settings["currency"] = currency;
        if (given.GetValue(reading.Cpm))
            settings["cpm"] = true;
        return settings;
    }

    private Task RestoreAsync(CampaignCall call, IReadOnlyList<LogFile> files)
    {
        if (files is not [var export] || call.Given.GetValue(splitBy) is not null)
        {
            throw new UsageException(
                "An export is one whole campaign, so it must be imported alone, and cannot be split."
            );
        }

        if (reading.All.FirstOrDefault(flag => call.Given.GetResult(flag) is { Implicit: false }) is { } ofLogs)
        {
            throw new UsageException(
                $"{ofLogs.Name} is for a log. An export is restored as it is, with its own settings."
            );
        }

        if (call.Given.GetValue(dryRun))
        {
            call.Say(
                new { DryRun = true, Restores = call.Id },
                $"{export.Name} is an export, and would become campaign {call.Id}. Nothing was sent."
            );
            return Task.CompletedTask;
        }

        var body = new StreamContent(export.Raw())
        {
            Headers = { { "Content-Encoding", export.IsGzip ? "gzip" : "identity" } },
        };
        return call.ShowAsync(HttpMethod.Post, call.Given.GetValue(paused) ? "/restore?paused=true" : "/restore", body);
    }

    /// <summary>
    /// Stops at anything that would poison a campaign. Returns the campaigns that are still to be created.
    /// </summary>
    private async Task<List<string>> CheckAsync(CampaignCall call, AuctionLog log, ImportPlan plan, ImportSender sender)
    {
        var guard = new ImportGuard(log, reading.SpendPerPrice(call.Given), reading.Currency(call.Given));
        var ofCampaigns = new List<string>();
        var missing = new List<string>();
        foreach (var parts in plan.Campaigns)
        {
            var campaign = await call.Api.FindAsync(parts.Key, call.Cancellation);
            ofCampaigns.AddRange(guard.Hazards(parts.Key, campaign, parts).Except(ofCampaigns).ToList());
            if (campaign is null)
                missing.Add(parts.Key);
            foreach (var part in parts.Where(_ => campaign is not null))
                await sender.LocateAsync(part);
        }

        if (missing.Count > 0 && !call.Given.GetValue(create))
        {
            var others = missing.Count > 1 ? $", nor {missing.Count - 1:N0} more that the log names" : "";
            throw new UsageException(
                $"There is no campaign '{missing[0]}'{others}. Create it first, or give --create."
            );
        }

        var isStopped = log.Count >= ImportGuard.EnoughRows && !call.Given.GetValue(force);
        if (isStopped && log.Hazards.Concat(ofCampaigns).FirstOrDefault() is { } hazard)
        {
            throw new UsageException(
                $"{log.Name} was not imported, because {hazard} To import it as it is, give --force."
            );
        }

        log.Warnings.AddRange(ofCampaigns);
        LogFlags.Describe(log);
        return missing;
    }

    /// <summary>A dry run sends no row, so it cannot know the <paramref name="repeats"/>.</summary>
    private void Report(CampaignCall call, AuctionLog log, ImportPlan plan, long accepted, long? repeats)
    {
        var isDryRun = call.Given.GetValue(dryRun);
        var duplicates = log.Count - accepted;
        var campaigns = plan.Campaigns.ToDictionary(parts => parts.Key, parts => parts.Sum(part => part.Rows));
        var target = campaigns.Count == 1 ? campaigns.Keys.Single() : $"{campaigns.Count:N0} campaigns";
        var ifRepeated = log.ColumnOf(Role.AuctionId) is null ? "" : ", less any auctions that another import has";
        var ofOthers = repeats > 0 ? $", of which {repeats:N0} repeat auctions of other imports" : "";
        var words = isDryRun
            ? $"It would import {accepted:N0} bids into {target}{ifRepeated}; {duplicates:N0} are there already. Nothing was sent."
            : $"Imported {accepted:N0} bids into {target}; {duplicates:N0} were there already{ofOthers}.";
        call.Say(
            new
            {
                accepted,
                duplicates,
                repeats,
                DryRun = isDryRun,
                campaigns,
                Reading = LogFlags.JsonOf(log),
            },
            words
        );
        if (duplicates > 0)
        {
            Console.Error.WriteLine(
                "Those stay as they were first read. To read them another way, delete the campaign and import again."
            );
        }
    }
}
