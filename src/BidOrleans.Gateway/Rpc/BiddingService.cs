using BidOrleans.Gateway.Access;
using BidOrleans.Gateway.Http;
using Grpc.Core;

namespace BidOrleans.Gateway.Rpc;

/// <summary>The service of proto/bidding.proto.</summary>
internal sealed class BiddingService(BidHandler handler, Refusals refusals, IHostApplicationLifetime lifetime)
    : V1.Bidding.BiddingBase
{
    /// <summary>
    /// The share of a call's gRPC deadline that the cluster may take. The rest leaves time to return a fallback.
    /// </summary>
    private const double ShareOfCallDeadline = 0.8;

    /// <summary>A ticket for ten features is about this long.</summary>
    private static readonly string EmptyTicket = new('x', 300);

    public override Task<V1.BidReply> Bid(V1.BidRequest request, ServerCallContext context) =>
        GuardAsync(context, async () =>
        {
            var http = context.GetHttpContext();
            var asked = RpcMessages.ToRequest(request);
            Caller.Of(http).CheckMayUse(asked.Campaign);
            var deadline = Within(context, BidHandler.DeadlineOf(http.Request) ?? handler.UsualDeadline(auctions: 1));
            return RpcMessages.ToReply(await handler.BidAsync(asked.Campaign, asked.Auction, deadline));
        });

    public override Task<V1.BidsReply> BidTogether(V1.BidsRequest request, ServerCallContext context) =>
        GuardAsync(context, () =>
        {
            var http = context.GetHttpContext();
            var deadline = DeadlineOf(request)
                ?? BidHandler.DeadlineOf(http.Request)
                ?? handler.UsualDeadline(request.Bids.Count);
            return AnswerAsync(request, Caller.Of(http), Within(context, deadline)).AsTask();
        });

    public override Task StreamBids(
        IAsyncStreamReader<V1.BidsRequest> requestStream,
        IServerStreamWriter<V1.BidsReply> responseStream,
        ServerCallContext context
    ) => GuardAsync(context, async () =>
        {
            var http = context.GetHttpContext();
            var caller = Caller.Of(http);
            var usualDeadline = BidHandler.DeadlineOf(http.Request);
            using var stream = new BidStream(responseStream, http.Response.BodyWriter, context.CancellationToken);
            Func<V1.BidsRequest, ValueTask<V1.BidsReply>> answer = handler.IsEmptyCall(http.Request)
                ? Echo
                : request => AnswerOrRefuseAsync(request, caller, usualDeadline);
            return await stream.RunAsync(requestStream, answer, lifetime.ApplicationStopping)
                ? true
                : throw new Problem(503, "The process is stopping. Open a new stream.");
        });

    public override Task<V1.Receipt> ReportOutcomes(V1.OutcomesRequest request, ServerCallContext context) =>
        GuardAsync(context, async () =>
        {
            Caller.Of(context.GetHttpContext()).CheckMayUse(request.Campaign);
            UnknownFields.Refuse(request);
            var outcomes = Batch.Convert(request.Outcomes, RpcMessages.ToBody);
            return RpcMessages.ToReply(await handler.ReportAsync(request.Campaign, outcomes));
        });

    private static TimeSpan? DeadlineOf(V1.BidsRequest request) =>
        request.DeadlineMs == 0 ? null : BidHandler.CheckDeadline("deadline_ms", request.DeadlineMs);

    private static TimeSpan Within(ServerCallContext call, TimeSpan deadline)
    {
        var left = ShareOfCallDeadline * (call.Deadline - DateTime.UtcNow).TotalMilliseconds;
        return left < deadline.TotalMilliseconds ? TimeSpan.FromMilliseconds(Math.Max(1, left)) : deadline;
    }

    /// <summary>The baseline of a load test: an answer of the usual size, with no work.</summary>
    private static ValueTask<V1.BidsReply> Echo(V1.BidsRequest request)
    {
        var reply = new V1.BidsReply { Id = request.Id };
        foreach (var bid in request.Bids)
        {
            reply.Bids.Add(
                new V1.BidReply
                {
                    Bid = bid.Value,
                    WinProbability = 1,
                    ExpectedSurplus = 1,
                    Ticket = EmptyTicket,
                }
            );
        }

        return new(reply);
    }

    private async ValueTask<V1.BidsReply> AnswerAsync(V1.BidsRequest request, Caller caller, TimeSpan? deadline)
    {
        var reply = new V1.BidsReply { Id = request.Id };
        UnknownFields.Refuse(request);
        var requests = Batch.Convert(request.Bids, RpcMessages.ToRequest, "bids");
        foreach (var result in await handler.BidTogetherAsync(caller, requests, deadline))
            reply.Bids.Add(RpcMessages.ToReply(result));
        return reply;
    }

    private async ValueTask<V1.BidsReply> AnswerOrRefuseAsync(
        V1.BidsRequest request,
        Caller caller,
        TimeSpan? usualDeadline
    )
    {
        try
        {
            return await AnswerAsync(request, caller, DeadlineOf(request) ?? usualDeadline);
        }
        catch (Exception failure)
        {
            return new() { Id = request.Id, Error = RpcProblems.ToError(refusals.Of(failure, nameof(StreamBids))) };
        }
    }

    private async Task<T> GuardAsync<T>(ServerCallContext call, Func<Task<T>> answer)
    {
        try
        {
            return await answer();
        }
        catch (Exception failure) when (failure is not RpcException && !call.CancellationToken.IsCancellationRequested)
        {
            throw RpcProblems.ToException(refusals.Of(failure, call.Method));
        }
    }
}
