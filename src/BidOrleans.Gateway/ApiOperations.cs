namespace BidOrleans.Gateway;

/// <summary>What OpenAPI says of one route.</summary>
/// <param name="Id">Generated clients name their methods by it, so it never changes.</param>
/// <param name="Summary">A few words.</param>
/// <param name="Description">A sentence or two.</param>
/// <param name="Problems">The statuses of its refusals, besides those that every route may give.</param>
internal sealed record ApiOperation(string Id, string Summary, string Description, params int[] Problems);

internal static class ApiOperations
{
    private const string One = "v1/campaigns/{id}";

    /// <summary>By method and path.</summary>
    public static Dictionary<string, ApiOperation> All { get; } =
        new Dictionary<string, ApiOperation>
        {
            ["GET v1/campaigns"] = new(
                "listCampaigns",
                "List campaigns",
                "Gives a page of the campaigns that are found, and the totals of them all. Follow 'next' until it is null."
            ),
            [$"PUT {One}"] = new(
                "putCampaign",
                "Create a campaign, or replace its settings",
                "A setting that is left out goes back to its default. If that would remove a limit, a holdout or the unit, the answer is 409, and only a null removes it.",
                409,
                412
            ),
            [$"PATCH {One}"] = new(
                "patchCampaign",
                "Change some of a campaign's settings",
                "Takes a JSON merge patch, in which a null puts a setting back to its default.",
                409,
                412
            ),
            [$"GET {One}"] = new(
                "getCampaign",
                "Show a campaign",
                "Gives its counts, money, model, features and warnings. The ETag is of its settings."
            ),
            [$"DELETE {One}"] = new(
                "deleteCampaign",
                "Delete a campaign",
                "Deletes its outcomes and models too, for good.",
                412
            ),
            [$"GET {One}/history"] = new(
                "getHistory",
                "Show a campaign's history",
                "Gives its totals over time, and how its recent forecasts fared."
            ),
            [$"GET {One}/days"] = new(
                "listDays",
                "Show a campaign's days",
                "Gives bids, wins, spend and surplus for each day and exchange. With 'Accept: text/csv' it gives CSV."
            ),
            [$"GET {One}/changes"] = new(
                "listChanges",
                "Show who has changed a campaign",
                "Gives a page of its last 1,000 changes, newest first. A deleted campaign keeps them for 400 days."
            ),
            ["GET v1/key"] = new("getKey", "Show the caller's key", "Gives its name and its role, and never the key."),
            [$"POST {One}/pause"] = new("pauseCampaign", "Stop a campaign's bids", "It still takes outcomes.", 412),
            [$"POST {One}/resume"] = new("resumeCampaign", "Let a campaign bid again", "Ends a pause.", 412),
            [$"POST {One}/adjustments"] = new(
                "adjustSpend",
                "Bring spend to the exchange's bill",
                "Adds to the spend or takes from it, once for each id. With 'settles' it also clears what is unconfirmed up to its time.",
                409
            ),
            [$"GET {One}/adjustments"] = new(
                "listAdjustments",
                "List a campaign's adjustments",
                "Gives the last 1,000, newest first."
            ),
            [$"POST {One}/rollback"] = new(
                "rollBack",
                "Go back to an earlier model",
                "Serves the last model that was kept from before a time, and goes on learning from it. For a member, this rolls back its market.",
                409
            ),
            [$"POST {One}/bids"] = new(
                "bid",
                "Ask what to bid",
                "Gives a bid with its ticket, or no bid with a reason."
            ),
            [$"POST {One}/bids/batch"] = new(
                "bidMany",
                "Ask what to bid in several auctions",
                "Gives an answer for each, in order."
            ),
            ["POST v1/bids"] = new(
                "bidTogether",
                "Ask what several campaigns bid",
                "Gives an answer for each, in order. A campaign that is unknown or cannot be reached gets a reason, and the rest bid."
            ),
            [$"POST {One}/outcomes"] = new(
                "reportOutcomes",
                "Report outcomes",
                "They are durable when this answers. Send them again after any failure, and each counts once."
            ),
            [$"POST {One}/curve"] = new(
                "getCurve",
                "Show an auction's win curve",
                "Gives the bid that would be made now, or the reason for none. No bid is made."
            ),
            [$"POST {One}/import"] = new(
                "importBids",
                "Warm a campaign up with past bids",
                "Rows that were sent under the same importId before count once.",
                409
            ),
            [$"GET {One}/export"] = new(
                "exportCampaign",
                "Export a campaign",
                "Gives its settings, model and retained outcomes as JSON Lines. A whole export ends with a count of its batches.",
                409
            ),
            [$"POST {One}/restore"] = new(
                "restoreCampaign",
                "Create a campaign from an export",
                "There must be no campaign with this id. With paused=true it makes no bid until it is resumed, so that later outcomes can be sent again first.",
                409
            ),
            ["POST v1/openrtb/shade"] = new(
                "shadeResponse",
                "Shade an OpenRTB response",
                "Each bid's price is its value, and its cid the campaign. The answer is 204 if no bid is left.",
                409
            ),
            ["POST v1/openrtb/feedback"] = new(
                "takeFeedback",
                "Take the feedback in a BidRequest",
                "For requests that get no bid. The outcomes are durable when this answers."
            ),
            ["GET health/live"] = new(
                "isLive",
                "Whether the process is running",
                "Restart it if this does not answer."
            ),
            ["GET health/ready"] = new(
                "isReady",
                "Whether the cluster answers",
                "Fails while no silo answers, and while the process is stopping.",
                503
            ),
            ["GET health/serving"] = new(
                "isServing",
                "Whether it can answer bids",
                "Like ready, but it also holds while the cluster is down and this gateway can still fall back.",
                503
            ),
        }
            .Concat(
                Notices(
                    "win",
                    "A win notice",
                    "A win, unless the exchange's profile says that only a billing notice is."
                )
            )
            .Concat(Notices("loss", "A loss notice", "The loss code says whether the bid lost on price."))
            .Concat(Notices("bill", "A billing notice", "Always a win."))
            .ToDictionary();

    private static IEnumerable<KeyValuePair<string, ApiOperation>> Notices(
        string kind,
        string summary,
        string description
    ) =>
        from method in (string[])["GET", "POST"]
        let id = $"{method.ToLowerInvariant()}{char.ToUpperInvariant(kind[0])}{kind[1..]}Notice"
        select KeyValuePair.Create($"{method} v1/notices/{kind}", new ApiOperation(id, summary, description));
}
